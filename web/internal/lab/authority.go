package lab

import (
	"fmt"
	"net/netip"
	"path"
	"slices"
	"strings"
	"time"

	"github.com/rpki-kedge/kedge/core/mint"
	"github.com/rpki-kedge/kedge/core/object"
	"github.com/rpki-kedge/kedge/web/internal/workspace"
)

// An Authority is an anchor with the CAs below it: all that signs.
type Authority struct {
	// Resources are those of the latest TA certificate.
	Resources string
	Children  []Child
	// ROAs and ASPAs are those that are published, in the order of their first issue.
	ROAs  []ROA
	ASPAs []ASPA
	// Staged is set while the TAK names a successor.
	Staged bool

	keys       *Keys
	repository *mint.Repository
	// talName is that of the TAL and its constraints, and names are those of every key that has a publication point.
	talName string
	names   []string
	// first has the key in the TAL, and root the one that validators use now.
	first, root *mint.CA
	predecessor *object.TAL
	successor   *successor
	// certificates are TA certificates by name, and offered are those that the validator has, in order.
	certificates map[string][]byte
	offered      []workspace.File
	// These number what is issued.
	issued, serials, reissues int
	changed                   []*mint.CA
	datedManifest             string
	// latest is the path of the file that the present action has last signed, revoked or withdrawn.
	latest string
}

// newAuthority is a lone anchor, whose first certificate ends at anchorUntil.
func newAuthority(keys *Keys, talName, name, held string, from, until, anchorUntil time.Time) *Authority {
	a := &Authority{
		Resources: held, keys: keys, repository: mint.New(keys.source, from, until),
		talName: talName, names: []string{name}, certificates: map[string][]byte{},
	}
	with := keys.named(name)
	with.Until = anchorUntil
	a.root = a.repository.TA(name, held, with)
	a.first, a.changed = a.root, []*mint.CA{a.root}
	return a
}

// labAuthority is what a lab starts with. It is valid from a month before start.
func labAuthority(start time.Time, keys *Keys) *Authority {
	const name, everything = "throwaway", "192.0.2.0/24, 198.51.100.0/24, 203.0.113.0/24, 2001:db8::/32, AS64496-AS64511"
	from := start.Truncate(day).AddDate(0, -1, 0)
	a := newAuthority(keys, name, name, everything, from, from.AddDate(10, 0, 0), from.AddDate(2, 0, 0))
	a.offered = []workspace.File{{Name: name + "-1.cer", Data: a.root.Certificate}}
	a.addChild(Child{Name: "isp", Resources: "192.0.2.0/24, 198.51.100.0/24, AS64496"})
	a.addChild(Child{Name: "university", Resources: "203.0.113.0/24, 2001:db8::/32, AS64510"})
	a.issueROA(&a.Children[0], "roa-1.roa", 64496, netip.MustParsePrefix("192.0.2.0/24"), 0)
	a.issueROA(&a.Children[0], "roa-2.roa", 64496, netip.MustParsePrefix("198.51.100.0/24"), 0)
	a.issueROA(&a.Children[1], "roa-3.roa", 64510, netip.MustParsePrefix("203.0.113.0/24"), 0)
	return a
}

// directoryOf is where mint has a CA publish.
func directoryOf(name string) string { return "rpki.example.net/repo/" + name + "/" }

func (a *Authority) isTaken(name string) bool { return slices.Contains(a.names, name) }

// freeName reads the name for a new key.
func (a *Authority) freeName(action Action) (string, error) {
	name, err := action.name()
	if err == nil && a.isTaken(name) {
		err = action.mistake("name", fmt.Errorf("there is a CA named %s already", name))
	}
	return name, err
}

// nextSerial gives each certificate its own, since an earlier one for the same file may be revoked.
func (a *Authority) nextSerial() int64 {
	a.serials++
	return int64(a.serials)
}

func (a *Authority) touch(ca *mint.CA) {
	if !slices.Contains(a.changed, ca) {
		a.changed = append(a.changed, ca)
	}
}

// touchFile is touch for a change to one of the CA's files.
func (a *Authority) touchFile(ca *mint.CA, file string) {
	a.touch(ca)
	a.latest = directoryOf(strings.TrimSuffix(path.Base(ca.Path), ".cer")) + file
}

func (a *Authority) manifestKey(ca *mint.CA) mint.With { return a.keys.named("manifest of " + ca.Path) }

func (a *Authority) tal() workspace.File {
	tal := a.first.TAL()
	tal.Comments = []string{"THROWAWAY key, made by Kedge for teaching. Never trust it in a real validator."}
	return workspace.File{Name: a.talName + ".tal", Data: tal.Encode()}
}

// repositoryFiles publishes what has changed, and returns the TA certificates in order, and then the rest.
func (a *Authority) repositoryFiles() []workspace.File {
	for _, ca := range a.changed {
		ca.Manifest(a.manifestKey(ca))
	}
	a.changed = nil
	var published []workspace.File
	for name, data := range a.repository.Publish() {
		if name != a.first.Path {
			published = append(published, workspace.File{Name: name, Data: data})
		}
	}
	slices.SortFunc(published, func(x, y workspace.File) int { return strings.Compare(x.Name, y.Name) })
	return slices.Concat(a.offered, published)
}
