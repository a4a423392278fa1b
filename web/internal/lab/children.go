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

func (p Published) where() Published { return p }

type signedObject interface{ where() Published }

func isAt[T signedObject](p Published) func(T) bool { return func(o T) bool { return o.where() == p } }

// put keeps an object's place in the list if it is signed again.
func put[T signedObject](list []T, o T) []T {
	if i := slices.IndexFunc(list, isAt[T](o.where())); i >= 0 {
		list[i] = o
		return list
	}
	return append(list, o)
}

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
	a.touchFile(issuer, c.Name+".cer")
	a.touch(c.ca)
}

// doResize gives a child a new certificate. Under the anchor, that is from the present key alone.
func (l *Lab) doResize(a Action) (string, error) {
	c, errChild := l.child(a, "ca")
	held, errHeld := a.resources()
	if err := cmp.Or(errChild, errHeld); err != nil {
		return "", err
	}
	done := "Reissued " + c.Name
	if held == c.Resources && !c.Revoked {
		done = fmt.Sprintf("Reissued %s with the same resources", c.Name)
	}
	c.Resources, c.Revoked = held, false
	l.certify(l.issuerOf(*c), *c)
	return done, nil
}

func (a *Authority) certify(parent *mint.CA, c Child) {
	parent.Certify(c.Name+".cer", c.ca, c.Resources, mint.With{Number: a.nextSerial()})
	if c.Revoked {
		parent.Revoke(c.Name + ".cer")
	}
	a.touchFile(parent, c.Name+".cer")
}

func (l *Lab) doRevoke(a Action) (string, error) {
	c, err := l.child(a, "ca")
	if err != nil {
		return "", err
	}
	if !c.Revoked {
		c.Revoked = true
		l.issuerOf(*c).Revoke(c.Name + ".cer")
	}
	l.touchFile(l.issuerOf(*c), c.Name+".cer")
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
	if l.withdraw(c, file) {
		done = "Changed a ROA under "
	}
	l.issueROA(c, file, r.Origin, r.Prefix, maxLength)
	return done + c.Name, nil
}

// issueROA leaves the maximum length out if it is 0.
func (a *Authority) issueROA(c *Child, file string, origin uint32, prefix netip.Prefix, maxLength int) {
	c.ca.ROA(file, origin, fmt.Sprint(prefix, "-", maxLength), a.signing(c, file))
	a.ROAs = put(a.ROAs, ROA{c.place(file), origin, prefix, max(maxLength, prefix.Bits())})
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
		name, err := a.name()
		if err != nil {
			return "", err
		}
		file = name + ".asa"
	}
	done := "Issued an ASPA under "
	if l.withdraw(c, file) {
		done = "Changed an ASPA under "
	}
	c.ca.ASPA(file, customer, providers, l.signing(c, file))
	l.ASPAs = put(l.ASPAs, ASPA{c.place(file), customer, providers})
	return done + c.Name, nil
}

// roaName is the one in the action, or else has a number that no ROA has had.
func (l *Lab) roaName(a Action, c *Child) (string, error) {
	if a["name"] != "" {
		name, err := a.name()
		return name + ".roa", err
	}
	for number := l.issued + 1; ; number++ {
		file := fmt.Sprintf("roa-%d.roa", number)
		if !slices.ContainsFunc(l.ROAs, isAt[ROA](c.place(file))) {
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
	a.touchFile(c.ca, file)
	with := a.keys.named(c.place(file).Path)
	with.Number = a.nextSerial()
	return with
}

func (l *Lab) doUnpublish(a Action) (string, error) {
	c, err := l.child(a, "ca")
	if err != nil {
		return "", err
	}
	if !l.withdraw(c, a["file"]) {
		return "", fmt.Errorf("%s has no ROA or ASPA named %s", c.Name, text.Excerpt(a["file"]))
	}
	gone := c.place(a["file"])
	l.ROAs, l.ASPAs = slices.DeleteFunc(l.ROAs, isAt[ROA](gone)), slices.DeleteFunc(l.ASPAs, isAt[ASPA](gone))
	return "Withdrew " + a["file"], nil
}

// withdraw revokes an object and takes its file away. It reports whether there was one.
func (a *Authority) withdraw(c *Child, file string) bool {
	if !slices.ContainsFunc(a.ROAs, isAt[ROA](c.place(file))) && !slices.ContainsFunc(a.ASPAs, isAt[ASPA](c.place(file))) {
		return false
	}
	c.ca.Withdraw(file)
	a.touchFile(c.ca, file)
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
