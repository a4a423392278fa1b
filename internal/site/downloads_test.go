package site

import (
	"cmp"
	"encoding/json"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func TestOnlyASiteWithDownloadsLinksToThem(t *testing.T) {
	source, err := os.ReadFile("../../static/get-command.html")
	must(t, err)
	with, err := fillCommandPanels(string(source), Targets)
	must(t, err)
	for _, target := range Targets {
		link := downloadsFolder + target.FileName() + `"`
		if !strings.Contains(with.page, `href="`+link) || !strings.Contains(with.manual, `href="../`+link) {
			t.Errorf("the page or the manual has no link to %s", target.FileName())
		}
	}
	if got := strings.Count(with.page, "only compiled"); got != len(Targets)-1 {
		t.Errorf("%d builds are said to be only compiled, want all but one", got)
	}
	without, err := fillCommandPanels(string(source), nil)
	must(t, err)
	for _, panel := range []string{with.singleFile, without.page, without.manual, without.singleFile} {
		if strings.Contains(panel, "href") || !strings.Contains(panel, "./build.sh") {
			t.Errorf("this panel must have no link, and say how to build the command:\n%s", panel)
		}
	}
}

// A listedPackage is what go list says of one package.
type listedPackage struct {
	ImportPath, Dir string
	GoFiles         []string
	Standard        bool
	ImportMap       map[string]string // the standard library's vendored imports
}

type importerFunc func(path string) (*types.Package, error)

func (f importerFunc) Import(path string) (*types.Package, error) { return f(path) }

// Checking the types finds a call that one system does not have, in a small part of the time that compiling takes.
func TestTheCommandTypeChecksForEveryTarget(t *testing.T) {
	if testing.Short() {
		t.Skip("this reads much of the standard library")
	}
	const fields = "-json=ImportPath,Dir,GoFiles,Standard,ImportMap"
	positions := token.NewFileSet()
	parsed := map[string]*ast.File{} // the targets share most files
	parse := func(t *testing.T, p listedPackage) (files []*ast.File) {
		for _, name := range p.GoFiles {
			path := filepath.Join(p.Dir, name)
			if parsed[path] == nil {
				file, err := parser.ParseFile(positions, path, nil, parser.SkipObjectResolution)
				must(t, err)
				parsed[path] = file
			}
			files = append(files, parsed[path])
		}
		return files
	}
	for _, target := range Targets {
		t.Run(target.FileName(), func(t *testing.T) {
			list, err := runGo("../..", target.environment(), "list", "-deps", fields, "./cmd/kedge")
			must(t, err)
			checked := map[string]*types.Package{"unsafe": types.Unsafe}
			// go list gives each package after those that it imports.
			for packages := json.NewDecoder(strings.NewReader(list)); packages.More(); {
				var p listedPackage
				must(t, packages.Decode(&p))
				if checked[p.ImportPath] != nil {
					continue
				}
				importer := func(path string) (*types.Package, error) { return checked[cmp.Or(p.ImportMap[path], path)], nil }
				config := types.Config{IgnoreFuncBodies: p.Standard, Importer: importerFunc(importer)}
				checked[p.ImportPath], err = config.Check(p.ImportPath, positions, parse(t, p), nil)
				must(t, err)
			}
		})
	}
}
