package browser

import (
	"maps"
	"net/http"
	"path/filepath"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/rpki-kedge/kedge/internal/explain/pack"
	"github.com/rpki-kedge/kedge/internal/limits"
	"github.com/rpki-kedge/kedge/internal/testbed/chromium"
	"github.com/rpki-kedge/kedge/internal/testbed/forms"
)

// readsPublicArchives drops each of the forms, and opens it again from storage.
func readsPublicArchives(t *testing.T, tab *chromium.Tab) {
	t.Helper()
	public := forms.Public()
	for _, name := range slices.Sorted(maps.Keys(public)) {
		paths := onDisk(t, public[name])
		tab.SetTime(at)
		for _, path := range paths {
			if filepath.Ext(path) == "" {
				tab.Pick("#folder", path) // Chromium lets no page from disk read a dropped folder
			} else {
				tab.Drop(path)
			}
		}
		shows(t, tab, "#count-payloads", "5")
		tab.Reload()
		tab.SetTime(at)
		sameAsTheCommand(t, tab, name, paths)
		startOver(tab)
	}
}

func TestPublicArchivesOffline(t *testing.T) {
	t.Parallel()
	var isDown atomic.Bool
	server := serve(t, func(w http.ResponseWriter, r *http.Request) {
		if isDown.Load() {
			panic(http.ErrAbortHandler)
		}
		serving(release)(w, r)
	})
	tab := newTab(t)
	tab.Open(server.URL + subPath)
	tab.Until("navigator.serviceWorker.controller !== null")
	isDown.Store(true)
	tab.Call("Network.clearBrowserCache", nil, nil)
	readsPublicArchives(t, tab)
}

func TestPublicArchivesInTheSingleFile(t *testing.T) {
	t.Parallel()
	tab := newTab(t)
	tab.Open("file://" + file(t, "kedge.html", release["kedge.html"]))
	readsPublicArchives(t, tab)
}

func TestDecodersComeOnFirstNeedAndAgainAfterAFailure(t *testing.T) {
	t.Parallel()
	var requests atomic.Int32
	var isMended atomic.Bool
	server := serve(t, func(w http.ResponseWriter, r *http.Request) {
		if strings.Contains(r.URL.Path, "/decoders-") {
			requests.Add(1)
			if !isMended.Load() {
				http.NotFound(w, r)
				return
			}
		}
		serving(release)(w, r)
	})
	tab := newTab(t)
	tab.Open(insecure(server.URL) + subPath) // where no service worker fetches them
	tab.SetTime(at)
	tab.Drop(file(t, "all.tgz", pack.Gzip(pack.Tar(forms.Clean()))))
	equal(t, "requests for the decoders", requests.Load(), 0)
	startOver(tab)

	paths := onDisk(t, forms.Public()["bzip2"])
	tab.Drop(paths...)
	shows(t, tab, "main", "could not be loaded")
	shows(t, tab, "main", "is not stored, because it could not be read in full") // it may hold a private key
	startOver(tab)

	isMended.Store(true)
	requests.Store(0)
	tab.SetTime(at)
	tab.Drop(paths...)
	sameAsTheCommand(t, tab, "the second drop", paths)
	equal(t, "requests for the decoders", requests.Load(), 1)
}

func TestDamagedArchivesGetTheCommandsMessages(t *testing.T) {
	t.Parallel()
	files := pack.Files{}
	tarred := pack.Tar(forms.Clean())
	bzip2 := forms.Public()["bzip2"]["rpki.tar.bz2"]
	for extension, data := range map[string][]byte{"xz": forms.XZ(tarred), "zst": forms.Zstandard(tarred), "bz2": bzip2} {
		files["cut."+extension] = data[:len(data)-3]
		files["joined."+extension] = slices.Concat(data, []byte("something else"))
		files["flipped."+extension] = slices.Clone(data)
		files["flipped."+extension][len(data)/2] ^= 1
	}
	files["window.zst"] = []byte("\x28\xb5\x2f\xfd\x00\x90\x01\x00\x00")
	paths := onDisk(t, files)
	tab := open(t, "")
	tab.SetTime(at)
	tab.Drop(paths...)
	sameAsTheCommand(t, tab, "the export", paths)
}

func TestAnArchiveTooLargeToStore(t *testing.T) {
	t.Parallel()
	// A skippable frame makes the file large, so that the helper reads it straight from disk.
	padding := append([]byte("\x50\x2a\x4d\x18\x00\x00\x00\x02"), make([]byte, limits.StoredSize)...)
	files := forms.Public()["initstate"]
	const name = "20260101-initstate.tar.zst"
	files[name] = append(padding, files[name]...)
	paths := onDisk(t, files)
	tab := open(t, "")
	tab.SetTime(at)
	tab.Drop(paths...)
	shows(t, tab, "#count-payloads", "5")
	shows(t, tab, "main", "Kedge read ams1")
	sameAsTheCommand(t, tab, "the export", paths)
}

func TestTWNICsArchive(t *testing.T) {
	t.Parallel()
	paths := []string{corpus(t, "public/twnic-2026-03.tar.xz")}
	tab := open(t, "")
	tab.SetTime(at)
	tab.Drop(paths...)
	sameAsTheCommand(t, tab, "the export", paths)
}
