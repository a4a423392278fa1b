package rrdp

import (
	"crypto/sha256"
	"encoding/base64"
	"encoding/xml"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"strings"
	"testing"

	"github.com/rpki-kedge/kedge/cmd/kedge/internal/cache"
	"github.com/rpki-kedge/kedge/internal/explain/pack"
)

// storedBefore is what the store holds before each snapshot or delta.
var storedBefore = map[string]string{"h/m/a.roa": "a", "h/m/ca/b.roa": "b"}

func FuzzSnapshot(f *testing.F) {
	fuzzReader(f, "snapshot",
		`<publish uri="rsync://h/m/a.roa">YQ==</publish><publish uri="rsync://h/m/c.roa"> Y&#10;<!-- c --><![CDATA[w]]>==</publish>`,
		`<publish uri="rsync://h/m/a.roa"/><publish uri="rsync://h/m/../../../a.roa">YQ==</publish>`,
		`<publish uri="rsync://h/m/a.roa">YQ==</publish><publish uri="rsync://H/m/a.roa">Yg==</publish>`,
	)
}

func FuzzDelta(f *testing.F) {
	fuzzReader(f, "delta",
		`<publish uri="rsync://h/m/a.roa" hash="`+hashOf("a")+`">Yw==</publish><withdraw uri="rsync://h/m/a.roa" hash="`+hashOf("c")+`"/>`,
		`<withdraw uri="rsync://h/m/ca/b.roa" hash="`+hashOf("b")+`"/><publish uri="rsync://h/m/ca/b.roa">Yw==</publish>`,
		`<publish uri="rsync://h/m/c.roa">Yw==</publish><withdraw uri="rsync://h/m/a.roa" hash="`+hashOf("b")+`"/>`,
	)
}

// fuzzReader checks that a refused document changes nothing, and that an accepted one has the effect that referenceApply gives.
func fuzzReader(f *testing.F, kind string, seeds ...string) {
	for _, elements := range seeds {
		f.Add(strings.ReplaceAll(opening, "snapshot", kind) + elements + "</" + kind + ">")
	}
	c, err := cache.Open(f.Context(), f.TempDir(), nil)
	must(f, err)
	f.Cleanup(c.Close)
	store := c.RRDP("https://h/notification.xml")
	f.Fuzz(func(t *testing.T, content string) {
		d, _, _, err := openDocument(strings.NewReader(content), kind)
		if err != nil {
			return
		}
		must(t, store.Remove())
		for location, data := range storedBefore {
			must(t, pack.Folder(store.Latest(), pack.Files{location: []byte(data)}))
		}
		s, err := newStage(store, kind == "snapshot", func(int64) {})
		must(t, err)
		defer s.discard()
		want := storedBefore
		if s.read(d) == nil {
			must(t, s.commit())
			want, err = referenceApply(content, s.isSnapshot)
			if errors.As(err, new(*xml.SyntaxError)) {
				t.Skip("the reader does not check base64 text for XML's rules on characters")
			}
			must(t, err)
		}
		if got := filesIn(t, store.Latest()); !maps.Equal(got, want) {
			t.Errorf("the store holds %q, want %q", got, want)
		}
	})
}

// referenceApply is the slow and obvious way to read a document: all at once, and in memory.
func referenceApply(content string, isSnapshot bool) (map[string]string, error) {
	var root struct {
		Elements []struct {
			XMLName    xml.Name
			Attributes []xml.Attr `xml:",any,attr"`
			Text       string     `xml:",chardata"`
		} `xml:",any"`
	}
	decoder := xml.NewDecoder(strings.NewReader(content))
	decoder.CharsetReader = ignoreCharset
	if err := decoder.Decode(&root); err != nil {
		return nil, err
	}
	files := maps.Clone(storedBefore)
	if isSnapshot {
		clear(files)
	}
	for _, e := range root.Elements {
		tag := element{Attr: e.Attributes}
		location, isStorable := cache.File(tag.get("uri"))
		if !isStorable {
			continue
		}
		old, exists := files[location]
		hash := strings.ToLower(tag.get("hash"))
		isWrong := !isSnapshot && (exists && hash != hashOf(old) || !exists && (hash != "" || e.XMLName.Local == "withdraw"))
		if tag.get("uri") != "rsync://"+location && (isWrong || isSnapshot && exists) {
			continue
		}
		if isWrong {
			return nil, fmt.Errorf("the change to %s should have been refused", location)
		}
		if e.XMLName.Local == "withdraw" {
			delete(files, location)
			continue
		}
		data, err := base64.StdEncoding.DecodeString(strings.Join(strings.Fields(e.Text), ""))
		if err != nil {
			return nil, err
		}
		files[location] = string(data)
	}
	return files, nil
}

func hashOf(data string) string { return fmt.Sprintf("%x", sha256.Sum256([]byte(data))) }

func filesIn(t *testing.T, dir string) map[string]string {
	files, folder := map[string]string{}, os.DirFS(dir)
	if _, err := os.Stat(dir); errors.Is(err, fs.ErrNotExist) {
		return files
	}
	must(t, fs.WalkDir(folder, ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		data, err := fs.ReadFile(folder, name)
		files[name] = string(data)
		return err
	}))
	return files
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
