package fetch

import (
	"encoding/pem"
	"strings"
	"testing"

	"github.com/rpki-kedge/kedge/core/validate"
)

func TestFetchedFilesAreNeverConfiguration(t *testing.T) {
	r := newTestRPKI(t)
	const entry = "\nallow 10.0.0.0/8\n"
	asSigned := []byte("\x30\x82\x00\x1d\x06\x09\x2a\x86\x48\x86\xf7\x0d\x01\x07\x02" + entry)
	junk := map[string][]byte{
		"plain.roa": []byte(entry), "binary.roa": []byte("\x30\x82\x00\x12" + entry), "tal.cer": r.ta.TAL().Encode(),
		"signed.roa": asSigned, "signed.mft": asSigned, "signed.cer": asSigned,
		"pem.crl": pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: []byte(entry)}),
	}
	files := r.repository.Publish()
	for name, data := range junk {
		files[childHost+"/repo/child/junk-"+name] = data
	}
	r.world.Publish(files)
	seen := 0
	for o := range r.run(2).Report.Objects() {
		if !strings.Contains(o.Path(), "junk-") {
			continue
		}
		seen++
		if o.Status() == validate.Valid || o.Data() != nil {
			t.Errorf("%s is %s, with %d bytes in memory", o.Path(), o.Status(), len(o.Data()))
		}
	}
	if seen != len(junk) {
		t.Errorf("the report has %d of the %d files", seen, len(junk))
	}
}
