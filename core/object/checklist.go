package object

import (
	"crypto/sha256"

	"golang.org/x/crypto/cryptobyte/asn1"

	"github.com/rpki-kedge/kedge/core/resources"
	"github.com/rpki-kedge/kedge/internal/oid"
	"github.com/rpki-kedge/kedge/internal/text"
)

// A Checklist ties files to the holder of the resources in Object.Claimed.
type Checklist struct {
	// Files may have entries without a name.
	Files []FileHash
}

const resourceBlockRule = "checklist.resource-block"

func (o *Object) readChecklist(content cursor) bool {
	var block cursor
	s, ok := sole(content, asn1.SEQUENCE)
	if !ok || !o.skipDefaultVersion(&s, "checklist.syntax") || !s.ReadASN1(&block, asn1.SEQUENCE) {
		return false
	}
	if !o.readResourceBlock(block) {
		o.faultf(resourceBlockRule, "The checklist's resources are absent, inherited or not well-formed DER.")
	}
	digest, ok := readAlgorithm(&s)
	list, whole := sole(s, asn1.SEQUENCE)
	if !ok || !whole {
		return false
	}
	if !digest.is(oid.SHA256) {
		o.faultf("checklist.syntax", "The checklist's digest algorithm is %s, not SHA-256.", digest)
	}
	if list.Empty() {
		o.faultf("checklist.entries", "The checklist lists no files.")
	}
	o.Checklist = &Checklist{}
	return o.readChecklistFiles(list)
}

func (o *Object) readResourceBlock(block cursor) bool {
	var ranges []resources.Range
	for i, read := range [...]func(cursor, resourceRules) (delegation, bool){o.readASIdentifiers, o.readIPBlocks} {
		var value cursor
		if tag := constructed(uint8(i)); block.PeekASN1Tag(tag) && block.ReadASN1(&value, tag) {
			d, ok := read(value, resourceRules{resourceBlockRule, resourceBlockRule})
			if !ok || d.inherit != 0 {
				return false
			}
			ranges = append(ranges, d.ranges...)
		}
	}
	o.Claimed = resources.Of(ranges...)
	return block.Empty() && ranges != nil
}

func (o *Object) readChecklistFiles(list cursor) bool {
	seen := map[FileHash]bool{}
	for !list.Empty() && !o.tooMany(len(o.Checklist.Files)+1, "entries") {
		var entry, name cursor
		var named bool
		ok := list.ReadASN1(&entry, asn1.SEQUENCE) && entry.ReadOptionalASN1(&name, &named, asn1.IA5String)
		hash, whole := sole(entry, asn1.OCTET_STRING)
		if !ok || !whole || len(hash) != sha256.Size {
			return false
		}
		file := FileHash{string(name), [sha256.Size]byte(hash)}
		identity := file
		if named {
			identity = FileHash{Name: file.Name}
		}
		if named && !isPortableName(file.Name) {
			o.faultf("checklist.entries", "The checklist lists %s. A name must be letters, digits, dots, hyphens and underscores.", text.Excerpt(file.Name))
		} else if seen[identity] {
			o.faultf("checklist.entries", "The checklist repeats the entry %s, %x.", text.Excerpt(file.Name), file.SHA256)
		}
		seen[identity] = true
		o.Checklist.Files = append(o.Checklist.Files, file)
	}
	return true
}

// checkChecklistEE lets an extension inherit if the checklist names no resources of its kind.
func (o *Object) checkChecklistEE(c *certificate) {
	var named resources.Family
	for _, kind := range [...]resources.Family{resources.IP, resources.AS} {
		if !o.Claimed.Only(kind).IsEmpty() {
			named |= kind
		}
	}
	o.requireClaimListed(c, named, "checklist.resources")
}
