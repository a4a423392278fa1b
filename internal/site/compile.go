package site

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"

	"github.com/rpki-kedge/kedge/internal/site/fold"
	"github.com/rpki-kedge/kedge/internal/site/functab"
)

// A module is a WebAssembly program.
type module struct {
	stem    string // the start of its file's name, and its id in kedge.html
	wasm    []byte
	gzipped []byte // rearranged by package fold, and then compressed
}

// fileName changes with the way of folding too, since a script must not get an older folding from a cache.
func (m module) fileName() string { return hashedName(m.stem, ".wasm", m.gzipped) }

var forBrowser = []string{"GOOS=js", "GOARCH=wasm"}

func runGo(root string, environment []string, args ...string) (string, error) {
	command := exec.Command("go", args...)
	command.Dir = root
	command.Env = append(os.Environ(), environment...)
	command.Stderr = os.Stderr
	out, err := command.Output()
	if err != nil {
		err = fmt.Errorf("go %s: %w", args[0], err)
	}
	return string(out), err
}

const library = "github.com/rpki-kedge/kedge/core/"

// hotPackages are where loading and searching spend their time. Only they are compiled with inlining.
// In the rest of the engine, inlining makes the download larger and the engine no faster.
var hotPackages = []string{
	"math/bits", "encoding/binary", "unicode/utf8", "crypto/sha1",
	"crypto/internal/fips140/sha256", "crypto/internal/fips140deps/byteorder",
	"internal/abi", "internal/bytealg", "internal/byteorder", "internal/goarch",
	"internal/runtime/...", "internal/stringslite", "golang.org/x/crypto/cryptobyte/...",
	"runtime", "bytes", "strings", "path", "github.com/golang/snappy",
	library + "input", library + "object", library + "resources", library + "internal/index",
	library + "validate", library + "internal/walk", library + "routes", library + "exports",
	"github.com/rpki-kedge/kedge/internal/compare", "github.com/rpki-kedge/kedge/internal/digest",
	"github.com/rpki-kedge/kedge/internal/explain/ask",
}

// compile builds a program, and allows inlining only in the packages that match the patterns in inlined.
// commit is the version that the page writes in a report.
func compile(root, stem, program, commit string, inlined []string) (m module, err error) {
	folder, err := os.MkdirTemp("", "kedge-wasm")
	if err != nil {
		return m, err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(folder)) }()
	file := filepath.Join(folder, stem+".wasm")
	linking := "-ldflags=-s -w -X 'github.com/rpki-kedge/kedge/web/internal/session.version=" + commit + "'"
	args := []string{"build", "-trimpath", "-buildvcs=false", linking, "-gcflags=all=-l"}
	for _, pattern := range inlined {
		args = append(args, "-gcflags="+pattern+"=")
	}
	if _, err := runGo(root, forBrowser, append(args, "-o", file, program)...); err != nil {
		return m, err
	}
	wasm, err := os.ReadFile(file)
	if err != nil {
		return m, err
	}
	wasm, err = joinSegments(wasm)
	if err != nil {
		return m, err
	}
	wasm = functab.WithoutLines(wasm)
	gzipped, err := fold.Gzip(wasm)
	return module{stem, wasm, gzipped}, err
}
