package promises

import (
	"bytes"
	"encoding/json"
	"maps"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/rpki-kedge/kedge/core"
	"github.com/rpki-kedge/kedge/core/mint"
	"github.com/rpki-kedge/kedge/core/object"
	"github.com/rpki-kedge/kedge/core/validate"
	"github.com/rpki-kedge/kedge/internal/explain/pack"
	"github.com/rpki-kedge/kedge/internal/testbed/forms"
)

func day(year int) time.Time { return time.Date(year, 1, 1, 0, 0, 0, 0, time.UTC) }

// samples are repositories whose reports have nearly every field between them.
func samples() []pack.Files {
	incomplete := forms.Clean()
	maps.DeleteFunc(incomplete, func(path string, _ []byte) bool { return strings.Contains(path, "/repo/isp/") })
	uncertified := forms.Clean()
	delete(uncertified, forms.CRL)

	r := mint.New(mint.FixedKeys(), day(2025), day(2035))
	old, next := r.TA("old", "10.0.0.0/8"), r.TA("next", "10.0.0.0/8")
	old.TAK("old.tak", object.TAK{Successor: next.TAL()})
	next.TAK("next.tak", object.TAK{Predecessor: old.TAL()})
	rolling := r.Publish()
	rolling["old.tal"] = old.TAL().Encode()

	return []pack.Files{forms.Clean(), incomplete, uncertified, rolling}
}

func TestReportFields(t *testing.T) {
	var fields []string
	for _, files := range samples() {
		folder := t.TempDir()
		must(t, pack.Folder(folder, files))
		report, err := core.Validate(t.Context(), os.DirFS(folder), validate.Options{At: day(2026)})
		must(t, err)
		var written bytes.Buffer
		must(t, report.WriteJSON(&written))
		var decoded any
		must(t, json.Unmarshal(written.Bytes(), &decoded))
		fields = append(fields, fieldsOf("", decoded)...)
	}
	holdToList(t, "report.txt", append(fields, optionalFields(t)...))
}

// fieldsOf lists the path of every field within a JSON value, as in .anchors[].name.
func fieldsOf(path string, value any) (fields []string) {
	switch value := value.(type) {
	case map[string]any:
		for name, inner := range value {
			fields = append(fields, path+"."+name)
			fields = append(fields, fieldsOf(path+"."+name, inner)...)
		}
	case []any:
		for _, inner := range value {
			fields = append(fields, fieldsOf(path+"[]", inner)...)
		}
	}
	return fields
}

var optionalTag = regexp.MustCompile(`json:"(\w+),omit(?:empty|zero)"`)

// optionalFields come from the source, as no sample can have them all: one needs a registry's key.
func optionalFields(t *testing.T) (fields []string) {
	writers := []string{"core/validate", "core/finding", "core/tiebreak"}
	for _, file := range sourceFiles(t) {
		if file.isTest || !slices.Contains(writers, file.folder) {
			continue
		}
		for _, match := range optionalTag.FindAllStringSubmatch(file.text, -1) {
			fields = append(fields, "optional "+match[1])
		}
	}
	return fields
}

var (
	anyTag = regexp.MustCompile(`json:"(\w+)[",]`)
	// anyKey is for the files that write objects from maps.
	anyKey = regexp.MustCompile(`[{,]\s*"(\w+)":\s`)
)

// TestFieldsByName covers what the samples lack: SLURM, and the reports of fetch, route, diff and inspect.
func TestFieldsByName(t *testing.T) {
	writers := map[string]string{
		"core/validate": "validate", "cmd/kedge/internal/fetch": "fetch", "cmd/kedge/internal/outline": "inspect",
		"internal/explain/ask": "route", "internal/explain/differences": "diff", "internal/explain/verdict": "preflight",
		"internal/explain/shares": "constraints",
	}
	var fields []string
	for _, file := range sourceFiles(t) {
		if command := writers[file.folder]; command != "" && !file.isTest {
			matches := anyTag.FindAllStringSubmatch(file.text, -1)
			if strings.Contains(file.text, "fields{") || strings.Contains(file.text, "map[string]any{") {
				matches = append(matches, anyKey.FindAllStringSubmatch(file.text, -1)...)
			}
			for _, match := range matches {
				fields = append(fields, command+" "+match[1])
			}
		}
	}
	holdToList(t, "fields.txt", fields)
}
