package cache

import (
	"os"

	"github.com/rpki-kedge/kedge/cmd/kedge/internal/atomicfile"
	"github.com/rpki-kedge/kedge/internal/signature"
)

// ReadSignatures returns the record of the signatures that earlier runs verified. One that cannot be read counts as empty.
func (c *Cache) ReadSignatures() *signature.Record {
	data, _ := os.ReadFile(c.Path(signaturesFile))
	return signature.DecodeRecord(data)
}

// WriteSignatures replaces that record.
func (c *Cache) WriteSignatures(record []byte) error {
	return atomicfile.Write(c.Path(signaturesFile), record)
}
