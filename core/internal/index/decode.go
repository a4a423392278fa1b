package index

import (
	"bytes"
	"path"
	"slices"
	"strings"

	"github.com/rpki-kedge/kedge/core/constraints"
	"github.com/rpki-kedge/kedge/core/input"
	"github.com/rpki-kedge/kedge/core/internal/provenance"
	"github.com/rpki-kedge/kedge/core/object"
	"github.com/rpki-kedge/kedge/internal/digest"
	"github.com/rpki-kedge/kedge/internal/signature"
	"github.com/rpki-kedge/kedge/internal/text"
)

// Decode makes a file of data that comes from no source, and verifies its own signature.
func Decode(path string, data []byte) *File {
	d := decoder{keepData: true}
	f, own := d.decode(input.Blob{Path: path, Data: data})
	if own != nil && !own.Holds() {
		f.failOwnSignature()
	}
	return f
}

// DecodeConstraints makes a file of constraints that come from no source.
func DecodeConstraints(path string, data []byte) *File {
	f := &File{Path: path, Kind: object.TypeConstraints, Data: data, Constraints: constraints.Parse(data)}
	f.Findings = f.Constraints.Findings
	_, f.Faulty = f.Findings.FirstError()
	return f
}

// A decoder makes files of blobs.
type decoder struct {
	keepData bool
	// shared holds recent References, and latest the last one used.
	shared map[References]*References
	latest *References
}

func (d *decoder) share(aki []byte, r References) *References {
	copy(r.IssuerID[:], aki)
	if d.latest != nil && *d.latest == r {
		return d.latest
	}
	const most = 1024
	if d.shared == nil || len(d.shared) == most {
		d.shared = map[References]*References{}
	}
	d.latest = d.shared[r]
	if d.latest == nil {
		d.latest = new(r)
		d.shared[r] = d.latest
	}
	return d.latest
}

// decode also returns the signature that the file's own key must have made, if any.
func (d *decoder) decode(blob input.Blob) (*File, *signature.Check) {
	f := &File{Path: blob.Path, Kind: object.TypeUnknown, Findings: blob.Findings}
	if blob.Container {
		f.Kind = object.TypeArchive
	}
	var own *signature.Check
	if blob.Data == nil {
		copy(f.Sum[:], blob.Digest)
	} else {
		f.Sum = digest.SHA256(blob.Data)
		if blob.Digest != nil {
			f.original = (*Digest)(blob.Digest)
		}
		own = d.decodeData(f, blob.Data)
	}
	_, f.Faulty = f.Findings.FirstError()
	if f.Faulty && f.Kind == object.TypeUnknown {
		if _, extension := text.SplitName(f.Path); extension == ".constraints" {
			f.Kind = object.TypeConstraints // an anchor must not lose its constraints to a read error
		}
	}
	const largestDamaged = 1 << 20 // so that junk does not use up the room for objects
	isWorthKeeping := f.Kind != object.TypeUnknown || f.Faulty && len(blob.Data) <= largestDamaged
	if isWorthKeeping && (d.keepData || f.Kind == object.TypeTA || f.Kind == object.TypeConstraints) {
		f.Data = blob.Data
	}
	return f, own
}

func (d *decoder) decodeData(f *File, data []byte) *signature.Check {
	o := object.Decode(f.Path, data)
	isText := o.Type == object.TypeUnknown || o.Type == object.TypeTAL && o.TAL == nil
	if isText && constraints.Recognise(f.Path, data) {
		f.Kind, f.Constraints = object.TypeConstraints, constraints.Parse(data)
		f.Findings = append(f.Findings, f.Constraints.Findings...)
		return nil
	}
	if isText {
		f.servers = provenance.ServersIn(f.Path, data)
	}
	f.Kind, f.TAL = o.Type, o.TAL
	f.Findings = append(f.Findings, o.Findings...)
	if o.CRL != nil {
		f.Issued = d.summariseCRL(o.CRL)
	}
	c := o.Certificate
	if c == nil {
		return nil
	}
	f.Issued = d.summarise(f, o)
	switch {
	case o.Type == object.TypeTA:
		return &signature.Check{Modulus: c.Key.Modulus, Message: c.Message, Signature: c.Signature}
	case o.Signed != nil && c.Key.Modulus != nil:
		return &signature.Check{Modulus: c.Key.Modulus, Message: o.Signed.Message, Signature: o.Signed.Signature}
	}
	return nil
}

func (f *File) failOwnSignature() {
	f.Faulty = true
	if f.Kind == object.TypeTA {
		f.Findings.Addf("ta.self-signed", "The certificate's signature was not made by its own key, %s. It is forged or damaged.",
			f.CA().Key.ID)
	} else {
		f.Findings.Addf("cms.signature", "The signature was not made by the key in its EE certificate. The object is forged or damaged.")
	}
}

func awaitingIssuer(signed object.Signed) issuerSignature {
	return issuerSignature{waiting: &waitingCheck{check: signature.Check{Message: signed.Message, Signature: signed.Signature}}}
}

func (d *decoder) summariseCRL(crl *object.CRL) *Issued {
	revoked := make([]string, len(crl.Revoked))
	for i, entry := range crl.Revoked {
		revoked[i] = string(entry.Serial)
	}
	slices.Sort(revoked)
	return &Issued{
		References: d.share(crl.AKI, References{IssuerName: crl.Issuer}),
		From:       crl.ThisUpdate.Unix(),
		Until:      crl.NextUpdate.Unix(),
		content:    &Content{Revoked: revoked},
		signature:  awaitingIssuer(crl.Signed),
	}
}

func (d *decoder) summarise(f *File, o *object.Object) *Issued {
	c := o.Certificate
	own, aliases, _ := strings.Cut(string(LocationsOf(c.ObjectURIs)), " ")
	directory, name := path.Split(own)
	i := &Issued{
		References: d.share(c.AKI, References{
			IssuerName: c.Issuer, CRLURIs: LocationsOf(c.CRLURIs), IssuerURIs: LocationsOf(c.IssuerURIs),
			ObjectDirectory: directory, objectAliases: Locations(aliases),
		}),
		Serial: string(c.Serial), From: c.NotBefore.Unix(), Until: c.NotAfter.Unix(),
		Listed: c.Resources, Inherit: c.Inherit, Routes: routesOf(o.ROA), content: contentOf(o),
	}
	copy(i.ClaimedKeyID[:], c.SKI)
	if o.Type != object.TypeTA {
		i.signature = awaitingIssuer(c.Signed)
	}
	i.Claimed = &i.Listed
	if o.Type != object.TypeRouter && !o.Claimed.Equal(c.Resources) {
		i.Claimed = new(o.Claimed)
	}
	if strings.HasSuffix(f.Path, name) {
		i.ObjectName = f.Path[len(f.Path)-len(name):] // shares its bytes
	} else {
		i.ObjectName = strings.Clone(name)
	}
	if f.IsCA() || o.Type == object.TypeRouter {
		i.Subject = d.subjectOf(c)
	}
	return i
}

func contentOf(o *object.Object) *Content {
	if m := o.Manifest; m != nil {
		return &Content{Manifest: &Manifest{m.Number, m.ThisUpdate.Unix(), m.NextUpdate.Unix(), m.Files}}
	}
	if o.ASPA == nil && o.TAK == nil && o.Checklist == nil {
		return nil
	}
	return &Content{ASPA: o.ASPA, TAK: o.TAK, Checklist: o.Checklist}
}

func (d *decoder) subjectOf(c *object.Certificate) *Subject {
	s := &Subject{
		Name: c.Subject, Key: c.Key,
		Repository: LocationsOf(c.RepositoryURIs), Manifests: LocationsOf(c.ManifestURIs), Notify: c.NotifyURIs,
	}
	if !d.keepData {
		s.Key, _ = object.ParseKey(bytes.Clone(c.Key.SPKI)) // releases the file's bytes
	}
	return s
}
