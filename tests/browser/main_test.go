// Package browser uses the built site in real Chromium.
package browser

import (
	"bytes"
	"errors"
	"flag"
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/rpki-kedge/kedge/internal/explain/pack"
	"github.com/rpki-kedge/kedge/internal/site"
	"github.com/rpki-kedge/kedge/internal/testbed/chromium"
)

const (
	root = "../.."
	// subPath is where every test serves the site, since GitHub Pages does not use the root either.
	subPath = "/some/where/"
)

var (
	browser *chromium.Browser
	release pack.Files
	home    string // the site's URL
	command string // the built kedge
)

func TestMain(m *testing.M) {
	flag.Parse()
	if testing.Short() {
		fmt.Println("skipped: these tests need Chromium")
		return
	}
	if err := run(m); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}

func run(m *testing.M) (err error) {
	scratch, err := os.MkdirTemp("", "kedge-browsertest")
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(scratch)) }()
	command = filepath.Join(scratch, "kedge")
	if out, err := exec.Command("go", "build", "-o", command, root+"/cmd/kedge").CombinedOutput(); err != nil {
		return fmt.Errorf("%w: %s", err, out)
	}
	if release, err = site.Build(root, hostTarget()...); err != nil {
		return err
	}
	server := httptest.NewServer(serving(release))
	defer server.Close()
	home = server.URL + subPath
	if browser, err = chromium.StartShell(); err != nil {
		return err
	}
	defer browser.Close()
	m.Run()
	return nil
}

// serving sets no header that a plain file server would not.
func serving(files pack.Files) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		name, within := strings.CutPrefix(r.URL.Path, subPath)
		if name == "" {
			name = "index.html"
		}
		if !within || files[name] == nil {
			http.NotFound(w, r)
			return
		}
		http.ServeContent(w, r, name, time.Time{}, bytes.NewReader(files[name]))
	}
}

// newTab fails the test, at its end, for any uncaught exception or policy violation.
func newTab(t *testing.T) *chromium.Tab {
	t.Helper()
	tab := browser.NewTab(t)
	t.Cleanup(func() {
		for _, problem := range tab.Errors() {
			t.Error(problem)
		}
	})
	return tab
}

func open(t *testing.T, fragment string) *chromium.Tab {
	t.Helper()
	tab := newTab(t)
	tab.Open(home + fragment)
	return tab
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// onDisk writes the files, and returns the paths of what lies at the top.
func onDisk(t *testing.T, files pack.Files) []string {
	t.Helper()
	folder := t.TempDir()
	check(t, pack.Folder(folder, files))
	paths, err := filepath.Glob(filepath.Join(folder, "*"))
	check(t, err)
	return paths
}

func file(t *testing.T, name string, content []byte) string {
	t.Helper()
	return onDisk(t, pack.Files{name: content})[0]
}

// kedge runs the command, and accepts either status that comes with a report.
func kedge(t *testing.T, args ...string) []byte {
	t.Helper()
	out, err := exec.Command(command, args...).Output()
	if exit, ok := errors.AsType[*exec.ExitError](err); err != nil && (!ok || exit.ExitCode() != 1) {
		t.Fatalf("kedge %v: %v", args, err)
	}
	return out
}

func corpus(t *testing.T, path string) string {
	t.Helper()
	folder := os.Getenv("KEDGE_CORPUS")
	if folder == "" {
		t.Skip("KEDGE_CORPUS is not set")
	}
	return filepath.Join(folder, path)
}

func shows(t *testing.T, tab *chromium.Tab, selector string, phrases ...string) {
	t.Helper()
	text := tab.Text(selector)
	for _, phrase := range phrases {
		if !strings.Contains(text, phrase) {
			t.Fatalf("%s does not show %q:\n%s\n%s", selector, phrase, text, tab.Text("#notices"))
		}
	}
}

func lacks(t *testing.T, tab *chromium.Tab, selector string) {
	t.Helper()
	if tab.Has(selector) {
		t.Fatalf("%s should not be there:\n%s", selector, tab.Text(selector))
	}
}

func download(tab *chromium.Tab, selector string) []byte {
	_, content := tab.Download(func() { tab.Click(selector) })
	return content
}

func equal[V comparable](t *testing.T, what string, got, want V) {
	t.Helper()
	if got != want {
		t.Fatalf("%s is %v, want %v", what, got, want)
	}
}
