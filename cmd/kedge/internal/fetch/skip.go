package fetch

import (
	"errors"
	"fmt"
	"net/url"
	"slices"
	"strings"
)

// A SkipList holds hosts that are not contacted. A name stands for the names below it too.
type SkipList []string

func canonicalHost(host string) string { return strings.ToLower(strings.TrimSuffix(host, ".")) }

// Add takes hosts with commas between them.
func (s *SkipList) Add(hosts string) error {
	for host := range strings.SplitSeq(hosts, ",") {
		host = canonicalHost(strings.TrimSpace(host))
		parsed, err := url.Parse("https://" + host)
		if err != nil || parsed.Host != host || parsed.Port() != "" || host == "" || strings.ContainsAny(host[:1], ".*") {
			return errors.New("it must be hosts such as rpki.example.net, with commas between them and without ports")
		}
		*s = append(*s, parsed.Hostname())
	}
	return nil
}

// check refuses a host that is on the list.
func (s SkipList) check(host string) error {
	if slices.ContainsFunc(s, func(skipped string) bool { return strings.HasSuffix("."+canonicalHost(host), "."+skipped) }) {
		return fmt.Errorf("--skip names %s", host)
	}
	return nil
}

func (s SkipList) checkURI(uri string) error {
	parsed, err := url.Parse(uri)
	if err != nil {
		return nil //nolint:nilerr // its transfer says what is wrong with it
	}
	return s.check(parsed.Hostname())
}
