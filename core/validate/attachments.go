package validate

import (
	"encoding/hex"
	"path"
	"sync"
)

// attachmentIndex finds the files that checklists vouch for. Most inputs have
// no checklist, so it is built on first use.
type attachmentIndex struct {
	once   sync.Once
	byHash map[digest]*node
	byName map[string]*node
}

func (e *evaluation) attachments() *attachmentIndex {
	index := &e.index
	index.once.Do(func() {
		index.byHash, index.byName = map[digest]*node{}, map[string]*node{}
		for _, entry := range e.entries {
			if entry.sum == (digest{}) {
				continue
			}
			index.byHash[entry.sum], index.byName[path.Base(entry.file.path)] = entry.node, entry.node
			if entry.original != nil {
				index.byHash[digest(entry.original)] = entry.node
			}
		}
	})
	return index
}

func hexOf(sum digest) string { return hex.EncodeToString(sum[:]) }
