package fetch

import (
	"bytes"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/rpki-kedge/kedge/core/mint"
	"github.com/rpki-kedge/kedge/internal/testbed/servers"
)

const recordName = "signatures.bin"

// reportWithRecord runs on a copy of the cache that has this record, or none if it is nil.
func (r testRPKI) reportWithRecord(record []byte, vrps int) string {
	r.t.Helper()
	original := r.dir
	r.dir = r.t.TempDir()
	must(r.t, os.CopyFS(r.dir, os.DirFS(original)))
	must(r.t, os.Remove(filepath.Join(r.dir, recordName)))
	if record != nil {
		must(r.t, os.WriteFile(filepath.Join(r.dir, recordName), record, 0o644))
	}
	var report strings.Builder
	must(r.t, r.run(vrps).Report.WriteJSON(&report))
	return report.String()
}

func (r *testRPKI) record() []byte {
	r.t.Helper()
	record, err := os.ReadFile(filepath.Join(r.dir, recordName))
	must(r.t, err)
	return record
}

func flipped(data []byte, position int) []byte {
	data = bytes.Clone(data)
	data[position] ^= 1
	return data
}

// republish has the child list other bytes as a.roa, so that only a signature can show the change.
func (r *testRPKI) republish(alter func(roa []byte) []byte) {
	r.child.File("a.roa", alter(r.repository.Publish()[childHost+"/repo/child/a.roa"]))
	r.child.Manifest(nextIssue)
	r.world.Publish(r.repository.Publish())
}

func TestTheRecordOfSignaturesChangesNoReport(t *testing.T) {
	for name, c := range map[string]struct {
		change func(r *testRPKI)
		vrps   int
	}{
		"nothing changed": {func(*testRPKI) {}, 2},
		"an early clock":  {func(r *testRPKI) { r.config.Options.At = year(2020) }, 0},
		"a late clock":    {func(r *testRPKI) { r.config.Options.At = year(2040) }, 0},
		"a ROA's signature altered": {func(r *testRPKI) {
			r.republish(func(roa []byte) []byte { return flipped(roa, len(roa)-1) })
		}, 1},
		"an EE certificate altered under its old signature": {func(r *testRPKI) {
			r.republish(func(roa []byte) []byte {
				return bytes.Replace(roa, []byte("350101000000Z"), []byte("340101000000Z"), 1)
			})
		}, 1},
		"a ROA revoked": {func(r *testRPKI) {
			r.child.Revoke("a.roa")
			r.child.Manifest(nextIssue)
			r.world.Publish(r.repository.Publish())
		}, 1},
		"a ROA signed by another key": {func(r *testRPKI) {
			r.child.ROA("c.roa", 3, "10.1.3.0/24", mint.With{Signer: r.ta.Key})
			r.child.Manifest(nextIssue)
			r.world.Publish(r.repository.Publish())
		}, 2},
		"a manifest altered on the disk": {func(r *testRPKI) {
			file := r.config.Cache.RRDP("https://"+childHost+servers.Notification).Latest() + "/" + childHost + "/repo/child/child.mft"
			manifest, err := os.ReadFile(file)
			must(r.t, err)
			must(r.t, os.WriteFile(file, flipped(manifest, len(manifest)-1), 0o644))
		}, 0},
	} {
		t.Run(name, func(t *testing.T) {
			r := newTestRPKI(t)
			record := r.record()
			c.change(r)
			want := r.reportWithRecord(nil, c.vrps)
			for kind, record := range map[string][]byte{
				"the record": record, "a damaged record": flipped(record, len(record)-40), "half the record": record[:len(record)/2],
			} {
				if got := r.reportWithRecord(record, c.vrps); got != want {
					t.Errorf("with %s the report is\n%s\nand without it\n%s", kind, got, want)
				}
			}
		})
	}
}

func TestTheRecordHoldsTheSignaturesOfTheFilesInTheCache(t *testing.T) {
	r := newTestRPKI(t)
	first := r.record()
	_, fingerprints, _ := bytes.Cut(first, []byte("\n"))
	if want := 2 + 2 + 4*2; len(fingerprints) != want*32 {
		t.Errorf("the record has %d bytes, want those of two certificates, two CRLs and four signed objects", len(fingerprints))
	}
	r.run(2)
	if !bytes.Equal(r.record(), first) {
		t.Error("a run with nothing changed has changed the record")
	}
	r.ta.Revoke("child.cer")
	r.ta.Manifest(nextIssue)
	r.world.Publish(r.repository.Publish())
	r.run(0)
	r.run(0)
	if len(r.record()) >= len(first) {
		t.Error("the record still holds the signatures of deleted files")
	}
}
