package promises

import (
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"path"
	"slices"
	"strings"
	"testing"
)

const (
	root   = "../.."
	module = "github.com/rpki-kedge/kedge/"
)

type sourceFile struct {
	path, folder, text string
	isTest             bool
}

// sourceFiles reads every Go file, whatever system it is built for.
func sourceFiles(t *testing.T) (files []sourceFile) {
	checkout := os.DirFS(root)
	read := func(name string, _ fs.DirEntry, err error) error {
		if err != nil || path.Ext(name) != ".go" {
			return err
		}
		data, err := fs.ReadFile(checkout, name)
		isTest := strings.HasSuffix(name, "_test.go")
		files = append(files, sourceFile{path: name, folder: path.Dir(name), text: string(data), isTest: isTest})
		return err
	}
	for _, top := range []string{"cmd", "core", "internal", "tests", "wasm", "web"} {
		must(t, fs.WalkDir(checkout, top, read))
	}
	return files
}

func within(folder string, trees ...string) bool {
	return slices.ContainsFunc(trees, func(tree string) bool { return strings.HasPrefix(folder+"/", tree+"/") })
}

// stages are the packages of core/internal. Each may import only those before it.
var stages = []string{"provenance", "index", "verified", "walk", "dating", "succession", "anchors"}

// stageOf is -1 for a folder that is no stage.
func stageOf(folder string) int {
	return slices.IndexFunc(stages, func(stage string) bool { return within(folder, "core/internal/"+stage) })
}

// aboveCore are the parts of internal that stand on core. Core stands on the rest.
var aboveCore = []string{"internal/explain", "internal/site", "internal/testbed"}

// objection says why a file of one folder may not import another, or is empty if it may.
func objection(from, to string, isTest bool) string {
	isBase := func(folder string) bool { return within(folder, "internal") && !within(folder, aboveCore...) }
	switch {
	case isBase(from) && !isBase(to):
		return "core stands on that part of internal"
	case within(to, "web") && !within(from, "web", "wasm", "tests/interop"): // that holds the lessons to real routers
		return "web is the page alone"
	case stageOf(from) >= 0 && stageOf(to) > stageOf(from):
		return "a stage imports only those before it: " + strings.Join(stages, ", ")
	case isTest:
		return ""
	case within(from, "core") && !within(to, "core") && !isBase(to):
		return "the library knows nothing of its users"
	case within(to, "internal/testbed") && !within(from, "internal/testbed", "cmd/bench"):
		return "internal/testbed is for tests and the benchmark"
	}
	return ""
}

func TestImportsPointOneWay(t *testing.T) {
	for _, file := range sourceFiles(t) {
		if within(file.folder, "core/internal") && stageOf(file.folder) < 0 {
			t.Errorf("%s has no place in the order of the stages", file.path)
		}
		parsed, err := parser.ParseFile(token.NewFileSet(), file.path, file.text, parser.ImportsOnly)
		must(t, err)
		for _, spec := range parsed.Imports {
			imported, isOurs := strings.CutPrefix(strings.Trim(spec.Path.Value, "\"`"), module)
			if why := objection(file.folder, imported, file.isTest); isOurs && why != "" {
				t.Errorf("%s imports %s, but %s", file.path, imported, why)
			}
		}
	}
}

func TestWrongImportsAreObjectedTo(t *testing.T) {
	for _, c := range []struct {
		from, to       string
		allowedInTests bool
	}{
		{"internal/text", "core", false},
		{"cmd/kedge", "web", false},
		{"core/internal/walk", "core/internal/anchors", false},
		{"core/input", "internal/explain/pack", true},
		{"cmd/kedge", "internal/testbed/forms", true},
	} {
		if objection(c.from, c.to, false) == "" {
			t.Errorf("%s may import %s", c.from, c.to)
		}
		if allowed := objection(c.from, c.to, true) == ""; allowed != c.allowedInTests {
			t.Errorf("the tests of %s may import %s: %t", c.from, c.to, allowed)
		}
	}
}
