package browser

import (
	"bytes"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/ulikunitz/xz"

	"github.com/rpki-kedge/kedge/internal/limits"
	"github.com/rpki-kedge/kedge/internal/testbed/chromium"
)

const askAboutRoute = "#/ask?q=192.0.2.0/25+AS64496"

func exportOf(made time.Time) string {
	return fmt.Sprintf(`{"metadata": {"generatedTime": %q}, "roas": [
		{"asn": "AS64496", "prefix": "192.0.2.0/24", "maxLength": 24, "ta": "demo"},
		{"asn": "AS64497", "prefix": "2001:db8::/32", "maxLength": 48, "ta": "demo"}]}`, made.UTC().Format(time.RFC3339))
}

func TestADroppedExportAnswers(t *testing.T) {
	t.Parallel()
	var packed bytes.Buffer
	w, err := xz.NewWriter(&packed)
	check(t, err)
	_, err = io.WriteString(w, exportOf(time.Now().Add(-2*time.Hour)))
	check(t, err)
	check(t, w.Close())

	tab := open(t, "")
	tab.Drop(file(t, "vrps.json.xz", packed.Bytes()))
	shows(t, tab, "main", "Routinator JSON with 2 VRPs", "What you can ask")
	inspect(t, tab, "export-dropped", false)
	tab.Go(askAboutRoute)
	tab.Reload()
	shows(t, tab, "#answer", "by export", "According to the export", "is invalid")
	shows(t, tab, "#export-notes", "vrps.json.xz", "2 hours old", "did not validate")
	lacks(t, tab, "#missing")
	inspect(t, tab, "export-answer", false)
	tab.Paste("#ask", "192.0.2.0/24 AS64496\n2001:db8::/32 AS64497\n198.51.100.0/24 AS64496")
	tab.Idle()
	equal(t, "the number of marks", strings.Count(tab.Text("#results"), "by export"), 3)
	inspect(t, tab, "export-list", false)

	tab.Go(askAboutRoute)
	tab.Drop(file(t, "vrps.json.xz", []byte(exportOf(time.Now().AddDate(0, 0, -9)))))
	shows(t, tab, "main", "cannot tell", "9 days old", "Get a current and complete export")
	lacks(t, tab, "#fetch-command")
	inspect(t, tab, "export-old", false)
	tab.Drop(file(t, "cut.json", []byte(exportOf(time.Now())[:150])))
	shows(t, tab, "#notices", "cut.json cannot be used", "line 3")
}

func TestAnExportTooLargeToStoreIsNamedAfterAReload(t *testing.T) {
	t.Parallel()
	tab := open(t, askAboutRoute)
	tab.Drop(file(t, "large.json", []byte(exportOf(time.Now())+strings.Repeat("\n", limits.StoredSize))))
	shows(t, tab, "main", "is invalid", "large.json is not stored")
	tab.Reload()
	shows(t, tab, "main", "large.json is missing from this result", "cannot tell")
}

func TestLoadingAnExportFromAnAddress(t *testing.T) {
	t.Parallel()
	var requests atomic.Int32
	var isCut atomic.Bool
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		requests.Add(1)
		if r.Referer() != "" || r.Header.Get("Cookie") != "" {
			t.Errorf("the request tells too much: %v", r.Header)
		}
		if r.URL.Path != "/closed" {
			w.Header().Set("Access-Control-Allow-Origin", "*")
		}
		content := exportOf(time.Now())
		switch {
		case r.URL.Path == "/gone":
			w.WriteHeader(http.StatusNotFound)
		case r.URL.Path == "/":
			content = "<html>"
		case isCut.Load():
			content = content[:150]
		}
		_, _ = io.WriteString(w, content)
	}))
	defer server.Close()
	tab := browser.NewTab(t) // the browser logs each refusal as an error
	tab.Open(home + askAboutRoute)
	chromium.Eval[any](tab, `document.cookie = "session=secret; path=/"`)
	inspect(t, tab, "export-wanted", false)
	load := func(address string) {
		tab.Type("#export-address", address)
		tab.Click("#load-export button")
	}
	tab.Type("#export-address", server.URL+"/json")
	equal(t, "the number of requests before the click", requests.Load(), 0)
	for address, want := range map[string]string{
		server.URL + "/closed": "CORS", server.URL + "/gone": "status 404", server.URL: "is not a validator's export",
		strings.Replace(server.URL, "//", "//me:secret@", 1): "password", "file:///vrps.json": "with http:// or https://",
	} {
		load(address)
		shows(t, tab, "#notice.error", want)
	}
	isCut.Store(true)
	load(server.URL + "/json")
	shows(t, tab, "main", "line 3", "no files to answer from")
	inspect(t, tab, "export-refused", false)
	isCut.Store(false)
	load(server.URL + "/json")
	shows(t, tab, "#answer", "by export", "is invalid")
	shows(t, tab, "#export-notes", strings.TrimPrefix(server.URL, "http://")+" json")
}

func TestAPageOnHTTPSLoadsPlainHTTPOnlyFromLoopback(t *testing.T) {
	t.Parallel()
	site := httptest.NewTLSServer(serving(release))
	defer site.Close()
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Access-Control-Allow-Origin", "*")
		_, _ = io.WriteString(w, exportOf(time.Now()))
	}))
	defer server.Close()
	tab := browser.NewTab(t)
	tab.Open(site.URL + subPath + askAboutRoute)
	tab.Type("#export-address", strings.Replace(server.URL, "127.0.0.1", chromium.InsecureHost, 1))
	tab.Click("#load-export button")
	shows(t, tab, "#notice.error", "mixed content")
	tab.Type("#export-address", server.URL)
	tab.Click("#load-export button")
	shows(t, tab, "#answer", "is invalid")
}
