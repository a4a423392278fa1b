package web

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"html"
	"io"
	"maps"
	"net/url"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/rpki-kedge/kedge/core/input"
	"github.com/rpki-kedge/kedge/core/mint"
	"github.com/rpki-kedge/kedge/core/object"
	"github.com/rpki-kedge/kedge/core/validate"
	"github.com/rpki-kedge/kedge/internal/explain/pack"
	"github.com/rpki-kedge/kedge/internal/testbed/texts"
)

func year(n int) time.Time { return time.Date(n, 1, 1, 0, 0, 0, 0, time.UTC) }

func newRepository() *mint.Repository { return mint.New(mint.FixedKeys(), year(2025), year(2035)) }

// A browser is a Host with its storage in memory. Tabs may share one.
type browser struct {
	primesTaken int
	records     map[string][]byte
	revision    int
	full        bool
	downloaded  []byte
	// onLoad is called whenever files are about to be loaded.
	onLoad func()
}

func newBrowser() *browser { return &browser{records: map[string][]byte{}} }

func (*browser) Now() time.Time  { return year(2026) }
func (*browser) Progress(string) {}
func (*browser) FetchExport(context.Context, string) (DroppedFile, error) {
	return DroppedFile{}, errors.New("there is no network")
}

func (*browser) Fetch(string) ([]byte, error) { return nil, errors.New("there is no network") }

func (*browser) Texts(folder string) (map[string]string, error) { return texts.Read("..", folder) }

func (b *browser) Verifier() validate.Verifier {
	if b.onLoad != nil {
		b.onLoad()
	}
	return nil
}

func (b *browser) Download(_ string, write func(io.Writer) error) error {
	var out bytes.Buffer
	err := write(&out)
	b.downloaded = out.Bytes()
	return err
}

func (b *browser) Read() (map[string][]byte, int, error) {
	return maps.Clone(b.records), b.revision, nil
}

func (b *browser) Write(records map[string][]byte, expected int) (int, error) {
	if b.full {
		return 0, errors.New("no room")
	}
	if expected >= 0 && expected != b.revision {
		return 0, nil
	}
	maps.Copy(b.records, records)
	maps.DeleteFunc(b.records, func(_ string, data []byte) bool { return data == nil })
	b.revision++
	return b.revision, nil
}

type tab struct {
	*browser
	t      *testing.T
	handle func(context.Context, Event) Frame
	frame  Frame
}

func (b *browser) open(t *testing.T) *tab {
	t.Helper()
	tab := &tab{browser: b, t: t, handle: New(b, "https://kedge.example/")}
	tab.do("start", "", "")
	return tab
}

func newTab(t *testing.T) *tab { return newBrowser().open(t) }

// send fails the test on a panic, which the page would show as a notice.
func (b *tab) send(e Event) {
	b.t.Helper()
	b.frame = b.handle(b.t.Context(), e)
	if strings.Contains(b.frame.HTML, "bug in Kedge") {
		b.t.Fatalf("%s %s %.200s: %.300s", e.Action, e.Arg, e.Value, b.text())
	}
}

func (b *tab) do(action, arg, value string) {
	b.t.Helper()
	b.send(Event{Action: action, Arg: url.PathEscape(arg), Value: value})
}

func (b *tab) visit(fragment string) { b.t.Helper(); b.do("navigate", "", fragment) }

func dropOf(files pack.Files) Event {
	e := Event{Action: "drop"}
	for _, name := range slices.Sorted(maps.Keys(files)) {
		e.Files = append(e.Files, DroppedFile{Source: input.Bytes(name, files[name]), Size: int64(len(files[name]))})
	}
	return e
}

func (b *tab) drop(drops ...pack.Files) {
	b.t.Helper()
	for _, files := range drops {
		b.send(dropOf(files))
	}
}

var markup = regexp.MustCompile(`<[^>]*>`)

func (b *tab) text() string { return html.UnescapeString(markup.ReplaceAllString(b.frame.HTML, "")) }

func (b *tab) shows(phrases ...string) {
	b.t.Helper()
	for _, phrase := range phrases {
		if !strings.Contains(b.text(), phrase) {
			b.t.Fatalf("%s does not show %q:\n%.3000s", b.frame.Route, phrase, b.text())
		}
	}
}

func (b *tab) download(action string) []byte {
	b.t.Helper()
	b.downloaded = nil
	b.do(action, "", "")
	if b.downloaded == nil {
		b.t.Fatalf("%s gave nothing: %.300s", action, b.text())
	}
	return b.downloaded
}

type report struct {
	Objects []struct{ Path string }
	ROAs    []struct{ Prefix string }
	Anchors []struct {
		Name     string
		Assumed  bool
		Rollover struct{ Status string }
	}
}

func (b *tab) report() (r report) {
	b.t.Helper()
	check(b.t, json.Unmarshal(b.download("export-json"), &r))
	return r
}

func (b *tab) paths() (paths []string) {
	for _, o := range b.report().Objects {
		paths = append(paths, o.Path)
	}
	return paths
}

func (b *tab) survivesReload() {
	b.t.Helper()
	same(b.t, "the report after a reload", string(b.open(b.t).download("export-json")), string(b.download("export-json")))
}

func same[V any](t *testing.T, what string, got, want V) {
	t.Helper()
	if diff := cmp.Diff(want, got); diff != "" {
		t.Fatalf("%s (-want +got):\n%.3000s", what, diff)
	}
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func with(files pack.Files, changes pack.Files) pack.Files {
	files = maps.Clone(files)
	maps.Copy(files, changes)
	maps.DeleteFunc(files, func(_ string, data []byte) bool { return data == nil })
	return files
}

// rolling adds an anchor with one ROA, and a successor key that certifies only the given resources.
func rolling(r *mint.Repository, name, prefix, kept string) pack.Files {
	old, next := r.TA(name, "10.0.0.0/8"), r.TA(name+"-next", "10.0.0.0/8")
	isp := old.Child(name+"-isp", "10.0.0.0/8")
	isp.ROA("a.roa", 64496, prefix)
	next.Certify(name+"-isp.cer", isp, kept)
	old.TAK("keys.tak", object.TAK{Successor: next.TAL()})
	next.TAK("keys.tak", object.TAK{Predecessor: old.TAL()})
	return with(r.Publish(), pack.Files{name + ".tal": old.TAL().Encode()})
}
