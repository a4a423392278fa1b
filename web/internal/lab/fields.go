package lab

import (
	"cmp"
	"errors"
	"fmt"
	"net/netip"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/rpki-kedge/kedge/core/resources"
	"github.com/rpki-kedge/kedge/core/routes"
	"github.com/rpki-kedge/kedge/internal/explain/ask"
	"github.com/rpki-kedge/kedge/internal/text"
)

// A Mistake is what is wrong with one field of an action.
type Mistake struct {
	Action Action
	Field  string
	Cause  error
}

func (m *Mistake) Error() string { return m.Field + ": " + m.Cause.Error() }

func (a Action) mistake(field string, cause error) error {
	if cause == nil {
		return nil
	}
	return &Mistake{a, field, cause}
}

func (a Action) time(field string) (time.Time, error) {
	t, err := text.ParseTime(a[field])
	return t, a.mistake(field, err)
}

// timeOr is for a field that may be left out.
func (a Action) timeOr(field string, otherwise time.Time) (time.Time, error) {
	if a[field] == "" {
		return otherwise, nil
	}
	return a.time(field)
}

// period reads the fields from and until.
func (a Action) period() (from, until time.Time, err error) {
	from, errFrom := a.time("from")
	until, errUntil := a.time("until")
	if err = cmp.Or(errFrom, errUntil); err == nil && !until.After(from) {
		err = a.mistake("until", errors.New("it must end after it starts"))
	}
	return from, until, err
}

// name reads what becomes the name of a file or a folder.
func (a Action) name() (string, error) {
	const longest, allowed = 32, "abcdefghijklmnopqrstuvwxyz0123456789-"
	name := strings.ToLower(text.Plain(a["name"]))
	if name == "" || len(name) > longest || strings.Trim(name, allowed) != "" || name[0] == '-' {
		return "", a.mistake("name", fmt.Errorf("a name has 1 to %d letters from a to z, digits and hyphens", longest))
	}
	return name, nil
}

func (a Action) asNumber(field string) (uint32, error) {
	q, err := ask.ParseRoute("", a[field])
	if err != nil {
		return 0, a.mistake(field, errors.New("one AS number is needed, such as AS64496"))
	}
	return q.ASN, nil
}

// asNumbers reads a list, and sorts it.
func (a Action) asNumbers(field string) ([]uint32, error) {
	numbers, err := a.asPath(field)
	slices.Sort(numbers)
	return slices.Compact(numbers), err
}

// asPath reads a list, and keeps its order.
func (a Action) asPath(field string) (numbers []uint32, err error) {
	for _, word := range strings.Fields(strings.ReplaceAll(text.Plain(a[field]), ",", " ")) {
		q, err := ask.ParseRoute("", word)
		if err != nil {
			return nil, a.mistake(field, fmt.Errorf("%s is not an AS number", text.Excerpt(word)))
		}
		numbers = append(numbers, q.ASN)
	}
	if numbers == nil {
		return nil, a.mistake(field, errors.New("at least one AS number is needed, such as AS64500"))
	}
	return numbers, nil
}

func (a Action) resources() (string, error) {
	set, err := resources.Parse(text.Plain(a["resources"]))
	if err == nil && set.IsEmpty() {
		err = errors.New("a certificate needs some resources")
	}
	return listOf(set), a.mistake("resources", err)
}

func listOf(set resources.Set) string { return strings.Join(set.Strings(set.Len()), ", ") }

// child returns the CA that a field names.
func (l *Lab) child(a Action, field string) (*Child, error) {
	if c := l.childNamed(strings.ToLower(a[field])); c != nil {
		return c, nil
	}
	return nil, fmt.Errorf("there is no CA named %s", text.Excerpt(a[field]))
}

func (a Action) prefix() (netip.Prefix, error) {
	typed := strings.ReplaceAll(text.Plain(a["prefix"]), " /", "/")
	q, err := ask.ParseRoute(typed, "AS0") // any origin will do to check the prefix alone
	if err == nil && (q.Kind != ask.AboutRoute || q.IsAddress) {
		err = errors.New("a prefix with its length is needed, such as 192.0.2.0/24")
	}
	if err != nil {
		return netip.Prefix{}, a.mistake("prefix", err)
	}
	return q.Routes[0].Prefix, nil
}

func (a Action) route() (routes.Route, error) {
	prefix, err := a.prefix()
	if err != nil {
		return routes.Route{}, err
	}
	q, err := ask.ParseRoute(prefix.String(), a["origin"])
	if err == nil && !q.Routes[0].HasOrigin {
		err = errors.New("an origin is needed, such as AS64496")
	}
	if err != nil {
		return routes.Route{}, a.mistake("origin", err)
	}
	return q.Routes[0], nil
}

// maxLength is 0 if the field is empty.
func (a Action) maxLength(p netip.Prefix) (int, error) {
	typed := strings.TrimPrefix(text.Plain(a["max-length"]), "/")
	if typed == "" {
		return 0, nil
	}
	n, err := strconv.Atoi(typed)
	if err != nil || n < p.Bits() || n > p.Addr().BitLen() {
		return 0, a.mistake("max-length", fmt.Errorf("the maximum length must be from %d to %d", p.Bits(), p.Addr().BitLen()))
	}
	return n, nil
}

// isOn reads the value of a switch.
func (a Action) isOn(on, off string) (bool, error) {
	if a["value"] != on && a["value"] != off {
		return false, fmt.Errorf("the value must be %s or %s", on, off)
	}
	return a["value"] == on, nil
}
