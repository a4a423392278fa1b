package lab

// The actions in this file are about the CAs below the anchor, and what they sign.

import (
	"cmp"
	"fmt"
	"net/netip"
	"slices"

	"github.com/rpki-kedge/kedge/core/mint"
	"github.com/rpki-kedge/kedge/internal/text"
)

// A Child is a CA below the anchor.
type Child struct {
	// Parent is empty if that is the anchor.
	Name, Parent, Resources string
	Revoked                 bool
	ca                      *mint.CA
}

// A Published is where a CA has put a signed object.
type Published struct{ CA, File, Path string }

// A ROA is one that a child has issued, whether or not it holds the prefix.
type ROA struct {
	Published
	Origin uint32
	Prefix netip.Prefix
	// MaxLength is the prefix's own length if the ROA gives none.
	MaxLength int
}

// An ASPA is one that a child has issued.
type ASPA struct {
	Published
	Customer  uint32
	Providers []uint32
}

func (a *Authority) childNamed(name string) *Child {
	if i := slices.IndexFunc(a.Children, func(c Child) bool { return c.Name == name }); i >= 0 {
		return &a.Children[i]
	}
	return nil
}

func (a *Authority) issuerOf(c Child) *mint.CA {
	if c.Parent == "" {
		return a.root
	}
	return a.childNamed(c.Parent).ca
}

func (l *Lab) doCA(a Action) (string, error) {
	name, errName := l.freeName(a)
	held, errHeld := a.resources()
	if err := cmp.Or(errName, errHeld); err != nil {
		return "", err
	}
	c := Child{Name: name, Resources: held}
	if a["under"] != "" {
		parent, err := l.child(a, "under")
		if err != nil {
			return "", err
		}
		c.Parent = parent.Name
	}
	l.addChild(c)
	return "Made the CA " + name, nil
}

func (a *Authority) addChild(c Child) {
	issuer := a.issuerOf(c)
	c.ca = issuer.Child(c.Name, c.Resources, a.keys.named(c.Name))
	a.Children, a.names = append(a.Children, c), append(a.names, c.Name)
	a.touch(issuer)
	a.touch(c.ca)
}

// doResize gives a child a new certificate. Under the anchor, that is from the present key alone.
func (l *Lab) doResize(a Action) (string, error) {
	c, errChild := l.child(a, "ca")
	held, errHeld := a.resources()
	if err := cmp.Or(errChild, errHeld); err != nil {
		return "", err
	}
	c.Resources, c.Revoked = held, false
	l.certify(l.issuerOf(*c), *c)
	return "Reissued " + c.Name, nil
}

func (a *Authority) certify(parent *mint.CA, c Child) {
	parent.Certify(c.Name+".cer", c.ca, c.Resources, mint.With{Number: a.nextSerial()})
	if c.Revoked {
		parent.Revoke(c.Name + ".cer")
	}
	a.touch(parent)
}

func (l *Lab) doRevoke(a Action) (string, error) {
	c, err := l.child(a, "ca")
	if err != nil {
		return "", err
	}
	if !c.Revoked {
		c.Revoked = true
		l.issuerOf(*c).Revoke(c.Name + ".cer")
		l.touch(l.issuerOf(*c))
	}
	return "Revoked " + c.Name, nil
}

// doROA replaces any ROA of the same name.
func (l *Lab) doROA(a Action) (string, error) {
	c, errChild := l.child(a, "ca")
	r, errRoute := a.route()
	if err := cmp.Or(errChild, errRoute); err != nil {
		return "", err
	}
	maxLength, errLength := a.maxLength(r.Prefix)
	file, errName := l.roaName(a, c)
	if err := cmp.Or(errLength, errName); err != nil {
		return "", err
	}
	done := "Added a ROA under "
	if l.unpublish(c, file) {
		done = "Changed a ROA under "
	}
	l.issueROA(c, file, r.Origin, r.Prefix, maxLength)
	return done + c.Name, nil
}

// issueROA leaves the maximum length out if it is 0.
func (a *Authority) issueROA(c *Child, file string, origin uint32, prefix netip.Prefix, maxLength int) {
	c.ca.ROA(file, origin, fmt.Sprint(prefix, "-", maxLength), a.signing(c, file))
	a.ROAs = append(a.ROAs, ROA{c.place(file), origin, prefix, max(maxLength, prefix.Bits())})
}

// doASPA replaces any ASPA of the same name. Without a name, that is the CA's last for the customer.
func (l *Lab) doASPA(a Action) (string, error) {
	c, errChild := l.child(a, "ca")
	customer, errCustomer := a.asNumber("customer")
	providers, errProviders := a.asNumbers("providers")
	if err := cmp.Or(errChild, errCustomer, errProviders); err != nil {
		return "", err
	}
	file := fmt.Sprintf("as%d.asa", customer)
	if a["name"] != "" {
		name, err := a.name("name")
		if err != nil {
			return "", err
		}
		file = name + ".asa"
	}
	l.unpublish(c, file)
	c.ca.ASPA(file, customer, providers, l.signing(c, file))
	l.ASPAs = append(l.ASPAs, ASPA{c.place(file), customer, providers})
	return "Issued an ASPA under " + c.Name, nil
}

// roaName is the one in the action, or else has a number that no ROA has had.
func (l *Lab) roaName(a Action, c *Child) (string, error) {
	if a["name"] != "" {
		name, err := a.name("name")
		return name + ".roa", err
	}
	for number := l.issued + 1; ; number++ {
		file := fmt.Sprintf("roa-%d.roa", number)
		if !slices.ContainsFunc(l.ROAs, func(r ROA) bool { return r.Published == c.place(file) }) {
			return file, nil
		}
	}
}

func (c *Child) place(file string) Published {
	return Published{c.Name, file, directoryOf(c.Name) + file}
}

// signing returns how to issue an object, and has the CA list it.
func (a *Authority) signing(c *Child, file string) mint.With {
	a.issued++
	a.touch(c.ca)
	with := a.keys.named(c.place(file).Path)
	with.Number = a.nextSerial()
	return with
}

func (l *Lab) doUnpublish(a Action) (string, error) {
	c, err := l.child(a, "ca")
	if err != nil {
		return "", err
	}
	if !l.unpublish(c, a["file"]) {
		return "", fmt.Errorf("%s has no ROA or ASPA named %s", c.Name, text.Excerpt(a["file"]))
	}
	return "Withdrew " + a["file"], nil
}

// unpublish reports whether there was such an object.
func (a *Authority) unpublish(c *Child, file string) bool {
	before := len(a.ROAs) + len(a.ASPAs)
	a.ROAs = slices.DeleteFunc(a.ROAs, func(r ROA) bool { return r.Published == c.place(file) })
	a.ASPAs = slices.DeleteFunc(a.ASPAs, func(r ASPA) bool { return r.Published == c.place(file) })
	if len(a.ROAs)+len(a.ASPAs) == before {
		return false
	}
	c.ca.Withdraw(file)
	a.touch(c.ca)
	return true
}

// doManifest signs a manifest and a CRL with dates of their own. They last until the CA next changes anything.
func (l *Lab) doManifest(a Action) (string, error) {
	c, errChild := l.child(a, "ca")
	from, until, errPeriod := a.period()
	if err := cmp.Or(errChild, errPeriod); err != nil {
		return "", err
	}
	with := l.manifestKey(c.ca)
	with.From, with.Until = from, until
	c.ca.CRL(with)
	c.ca.Manifest(with)
	l.changed = slices.DeleteFunc(l.changed, func(ca *mint.CA) bool { return ca == c.ca })
	l.datedManifest = directoryOf(c.Name) + c.Name + ".mft"
	return "Signed a manifest of " + c.Name, nil
}
