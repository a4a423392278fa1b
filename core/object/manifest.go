package object

import (
	"crypto/sha256"
	"math/big"
	"strings"
	"time"

	"golang.org/x/crypto/cryptobyte/asn1"

	"github.com/rpki-kedge/kedge/internal/limits"
	"github.com/rpki-kedge/kedge/internal/oid"
	"github.com/rpki-kedge/kedge/internal/text"
)

// A Manifest lists the files of one publication point.
type Manifest struct {
	Number                 *big.Int
	ThisUpdate, NextUpdate time.Time
	// Files holds only entries whose names are safe to join to a directory.
	Files []FileHash
}

// A FileHash is one entry of a manifest or a checklist.
type FileHash struct {
	Name   string
	SHA256 [sha256.Size]byte
}

func (o *Object) readManifest(content cursor) bool {
	s, ok := sole(content, asn1.SEQUENCE)
	if !ok || !o.skipDefaultVersion(&s, "manifest.version") {
		return false
	}
	number, okNumber := readInteger(&s)
	this, okThis := readTime(&s)
	next, okNext := readTime(&s)
	var hashAlgorithm cursor
	if !okNumber || !okThis || !okNext || !s.ReadASN1(&hashAlgorithm, asn1.OBJECT_IDENTIFIER) {
		return false
	}
	o.Manifest = &Manifest{Number: number.big(), ThisUpdate: this.Time, NextUpdate: next.Time}
	if !number.isCounter() {
		o.faultf("manifest.number", "The manifest number %s is negative or does not fit in 20 octets.", number)
	}
	if !this.longYear || !next.longYear {
		o.faultf("manifest.times", "The manifest writes a time as UTCTime; both must be GeneralizedTime.")
	}
	if !next.After(this.Time) {
		o.faultf("manifest.times", "The manifest's nextUpdate, %s, is not after its thisUpdate, %s.", text.Time(next.Time), text.Time(this.Time))
	}
	if string(hashAlgorithm) != oid.SHA256 {
		o.faultf("manifest.hash-algorithm", "The manifest's hash algorithm is %s, not SHA-256.", oid.Dotted(hashAlgorithm))
	}
	list, ok := sole(s, asn1.SEQUENCE)
	return ok && o.readManifestFiles(list)
}

func (o *Object) readManifestFiles(list cursor) bool {
	const typicalEntry = 70 // bytes
	files := make([]FileHash, 0, min(len(list)/typicalEntry+1, limits.Entries))
	seen := make(map[string]bool, cap(files))
	for count := 1; !list.Empty() && !o.tooMany(count, "entries"); count++ {
		var entry, rawName cursor
		if !list.ReadASN1(&entry, asn1.SEQUENCE) || !entry.ReadASN1(&rawName, asn1.IA5String) {
			return false
		}
		hash, ok := readWholeOctets(&entry)
		switch name := string(rawName); {
		case !ok || !entry.Empty():
			return false
		case !isManifestName(name):
			o.faultf("manifest.file-name", "The manifest lists %s. A name must be letters, digits, hyphens and underscores, then a dot and three letters.", text.Excerpt(name))
		case len(hash) != sha256.Size:
			o.faultf("manifest.hash-algorithm", "The hash of %s has %d octets; SHA-256 has 32.", name, len(hash))
		case seen[name]:
			o.faultf("manifest.duplicate", "The manifest lists %s more than once.", name)
		default:
			if extension := name[len(name)-len("roa"):]; extension != strings.ToLower(extension) {
				o.faultf("manifest.extension-case", "The manifest lists %s, but registered extensions are in lower case.", name)
			}
			seen[name] = true
			files = append(files, FileHash{name, [sha256.Size]byte(hash)})
		}
	}
	o.Manifest.Files = files
	return true
}

func isManifestName(name string) bool {
	stem, extension, _ := strings.Cut(name, ".")
	isLetter := func(r rune) bool { return r|0x20 >= 'a' && r|0x20 <= 'z' }
	return isPortableName(stem) && len(extension) == 3 && strings.TrimFunc(extension, isLetter) == ""
}

func isPortableName(name string) bool {
	for i := range len(name) {
		if b := name[i]; !isAlphanumeric(b) && b != '-' && b != '_' && b != '.' {
			return false
		}
	}
	return name != "" && len(name) <= limits.NameLength
}

func (o *Object) checkManifestEE(c *certificate) {
	o.requireInherit(c, "manifest.resources")
	if m := o.Manifest; m != nil && (m.ThisUpdate.Before(c.NotBefore) || m.NextUpdate.After(c.NotAfter)) {
		o.faultf("manifest.ee-times", "The manifest runs from %s to %s, but its EE certificate only from %s to %s.",
			text.Time(m.ThisUpdate), text.Time(m.NextUpdate), text.Time(c.NotBefore), text.Time(c.NotAfter))
	}
}
