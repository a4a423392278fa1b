package validate

import (
	"encoding/hex"
	"path"
	"sync"

	"github.com/rpki-kedge/kedge/core/object"
	"github.com/rpki-kedge/kedge/internal/text"
)

// attachmentIndex finds the files that checklists vouch for. Most inputs have
// no checklist, so it is built on first use.
type attachmentIndex struct {
	once sync.Once
	// files has what some checklist lists, by name and hash and by each alone.
	files map[object.FileHash]*node
}

func (r *Repository) attachments() map[object.FileHash]*node {
	r.attached.once.Do(func() {
		files := map[object.FileHash]*node{}
		for _, n := range r.nodes {
			if n.kind == object.TypeChecklist && n.issued != nil && n.checklist != nil {
				for _, listed := range n.checklist.Files {
					files[listed], files[object.FileHash{Name: listed.Name}], files[object.FileHash{SHA256: listed.SHA256}] = nil, nil, nil
				}
			}
		}
		for _, e := range r.entries {
			name, original := path.Base(e.file.path), e.sum
			copy(original[:], e.original)
			for _, key := range [...]object.FileHash{{Name: name}, {SHA256: e.sum}, {SHA256: original}, {Name: name, SHA256: e.sum}, {Name: name, SHA256: original}} {
				if _, wanted := files[key]; wanted && e.sum != (digest{}) {
					files[key] = e.node
				}
			}
		}
		r.attached.files = files
	})
	return r.attached.files
}

// checkChecklistFiles goes by name and hash and then, as files get renamed, by hash alone.
func (j *judgement) checkChecklistFiles() {
	files := j.attachments()
	for _, listed := range j.n.checklist.Files {
		label := later(func() string {
			if listed.Name == "" {
				return "The unnamed entry " + hexOf(listed.SHA256)[:16] + "…"
			}
			return "The entry " + text.Excerpt(listed.Name)
		})
		match, namesake := files[listed], files[object.FileHash{Name: listed.Name}]
		if namesake == nil {
			match = files[object.FileHash{SHA256: listed.SHA256}]
		}
		switch {
		case match != nil && listed.SHA256 != (digest{}):
			j.write("checklist.file", nil, "%v matches the file %v.", label, match)
		case namesake != nil:
			j.fail("checklist.file-mismatch", "%v has the hash %x, but the file %v has another. That file is not the one that was signed.", label, listed.SHA256, namesake)
		default:
			j.write("checklist.file", nil, "%v was not checked, as no such file was given.", label)
		}
	}
}

func hexOf(sum digest) string { return hex.EncodeToString(sum[:]) }
