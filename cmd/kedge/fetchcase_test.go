package main

import (
	"cmp"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/rpki-kedge/kedge/core/mint"
)

// ignoreCase moves the cache to KEDGE_CASELESS_DIR, a folder on a disk that ignores case. Without one, it only makes Kedge
// believe that the disk does, and the tests show what Kedge leaves out.
func (l *liveRPKI) ignoreCase() {
	dir, err := os.MkdirTemp(cmp.Or(os.Getenv("KEDGE_CASELESS_DIR"), l.t.TempDir()), "")
	must(l.t, err)
	l.t.Cleanup(func() { must(l.t, os.RemoveAll(dir)) })
	l.cache = dir
	for _, name := range []string{"kedge-cache.json", "KEDGE-CACHE.JSON"} {
		must(l.t, os.WriteFile(filepath.Join(dir, name), []byte(`{"format": 1}`), 0o644))
	}
}

func TestAnotherSpellingReplacesNoFile(t *testing.T) {
	l := newLiveRPKI(t)
	l.ignoreCase()
	l.fetch(everyVRP)
	files := l.repository.Publish()
	for _, name := range []string{"OLD/c.roa", "Old/deeper/x.roa", "old/C.roa", "old/odd*.roa", "old/\u212a.roa"} {
		files[oldHost+"/repo/"+name] = []byte("junk")
	}
	files[uniHost+"/repo/UNI/b.roa"] = []byte("junk")
	files[oldHost+"/repo/other/new-1_~.roa"] = []byte("junk")
	l.world.Publish(files)
	for range 2 {
		l.expectStatus(l.fetch(everyVRP), "rsync://"+oldHost+"/repo/", "fetched", "")
		if roas := l.cached(".roa"); len(roas) != 4 || l.cached("new-1_~.roa") == nil {
			t.Errorf("the cache has %v", roas)
		}
	}
}

func TestAnotherSpellingTakesNoModule(t *testing.T) {
	l := newLiveRPKI(t)
	l.ignoreCase()
	l.ta.Child("early", "10.4.0.0/16", mint.With{Directory: oldHost + "/REPO/early/"})
	l.publish("early.mft", "early.crl")
	for range 2 {
		r := l.fetch(everyVRP)
		l.expectStatus(r, "rsync://"+oldHost+"/REPO/", "failed", "")
		l.expectStatus(r, "rsync://"+oldHost+"/repo/", "fetched", "")
	}
}

func TestAnAnchorCanBeRenamedByCase(t *testing.T) {
	l := newLiveRPKI(t)
	l.ignoreCase()
	l.fetch(everyVRP)
	renamed := strings.Replace(l.tal, "demo.tal", "Demo.tal", 1)
	must(t, os.Rename(l.tal, renamed))
	l.tal = renamed
	l.fetch(everyVRP)
	if tals := l.cached("tals/"); len(tals) != 1 || tals[0] != "tals/Demo.tal" {
		t.Errorf("the cache has %v", tals)
	}
}
