package site

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"html/template"
	"os"
	"path/filepath"
	"strings"

	"github.com/rpki-kedge/kedge/internal/explain/pack"
)

const (
	downloadsFolder = "downloads/"
	// checksumsFile has an extension, because a browser would add one when it saves the file.
	checksumsFile = "SHA256SUMS.txt"
)

// A Target is a system that the command is built for.
type Target struct {
	OS, Arch string // as in GOOS and GOARCH
	Label    string
	Tested   bool // the command's tests run there; for the others it is only compiled
}

// Targets are those of a release.
var Targets = []Target{
	{OS: "linux", Arch: "amd64", Label: "Linux, Intel or AMD", Tested: true},
	{OS: "linux", Arch: "arm64", Label: "Linux, Arm"},
	{OS: "darwin", Arch: "arm64", Label: "macOS, Apple silicon"},
	{OS: "darwin", Arch: "amd64", Label: "macOS, Intel"},
	{OS: "windows", Arch: "amd64", Label: "Windows, Intel or AMD"},
	{OS: "windows", Arch: "arm64", Label: "Windows, Arm"},
}

// FileName is the name of the target's download.
func (t Target) FileName() string {
	switch t.OS {
	case "darwin":
		return "kedge-macos-" + t.Arch
	case "windows":
		return "kedge-windows-" + t.Arch + ".exe"
	}
	return "kedge-" + t.OS + "-" + t.Arch
}

// environment asks for a program that needs no C library and runs on the oldest processors, whatever the builder has set.
func (t Target) environment() []string {
	return []string{"GOOS=" + t.OS, "GOARCH=" + t.Arch, "CGO_ENABLED=0", "GOAMD64=v1", "GOARM64=v8.0"}
}

// downloads builds the command for each target, and lists the checksums as sha256sum does.
func downloads(root, commit string, targets []Target) (files pack.Files, err error) {
	if len(targets) == 0 {
		return nil, nil
	}
	folder, err := os.MkdirTemp("", "kedge-downloads")
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(folder)) }()
	linking := "-ldflags=-s -w -X 'github.com/rpki-kedge/kedge/internal/version.linked=" + commit + "'"
	files = pack.Files{}
	var checksums []byte
	for _, target := range targets {
		name := target.FileName()
		file := filepath.Join(folder, name)
		args := []string{"build", "-trimpath", "-buildvcs=false", linking, "-o", file, "./cmd/kedge"}
		if _, err := runGo(root, target.environment(), args...); err != nil {
			return nil, fmt.Errorf("%s: %w", name, err)
		}
		program, err := os.ReadFile(file)
		if err != nil {
			return nil, err
		}
		files[downloadsFolder+name] = program
		checksums = fmt.Appendf(checksums, "%x  %s\n", sha256.Sum256(program), name)
	}
	files[downloadsFolder+checksumsFile] = checksums
	return files, nil
}

// commandPanels holds the HTML of "Install the command", for each place that shows it.
type commandPanels struct{ page, manual, singleFile string }

// fillCommandPanels fills in static/get-command.html, whose text is source.
func fillCommandPanels(source string, targets []Target) (commandPanels, error) {
	panel, err := template.New("get-command.html").Parse(source)
	if err != nil {
		return commandPanels{}, err
	}
	fill := func(folder string) string {
		var out strings.Builder
		err = errors.Join(err, panel.Execute(&out, map[string]any{"Targets": targets, "Folder": folder, "Checksums": checksumsFile}))
		return out.String()
	}
	// kedge.html does not know the address of the site that it came from, so it has no folder to link to.
	panels := commandPanels{page: fill(downloadsFolder), manual: fill("../" + downloadsFolder), singleFile: fill("")}
	return panels, err
}
