package main

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/rpki-kedge/kedge/cmd/kedge/internal/disk"
	"github.com/rpki-kedge/kedge/core/input"
	"github.com/rpki-kedge/kedge/core/object"
	"github.com/rpki-kedge/kedge/internal/registry"
	"github.com/rpki-kedge/kedge/internal/text"
)

// tals defines --tal.
func (f flags) tals() *[]string {
	var arguments []string
	f.file("tal", func(argument string) { arguments = append(arguments, argument) })
	return &arguments
}

// sourcesWithTALs returns what the paths hold, and then what --tal names.
func (env environment) sourcesWithTALs(paths, tals []string) ([]input.Source, error) {
	chosen, err := chosenTALs(tals)
	if err != nil {
		return nil, fmt.Errorf("--tal: %w", err)
	}
	if len(paths) == 0 {
		return chosen, nil
	}
	sources, err := env.sources(paths)
	return append(sources, chosen...), err
}

func chosenTALs(arguments []string) ([]input.Source, error) {
	var sources []input.Source
	taken := map[string]bool{}
	for _, argument := range arguments {
		if builtIn, isName := registryTALs(argument, taken); isName {
			sources = append(sources, builtIn...)
			continue
		}
		files, err := talFiles(argument)
		if err != nil {
			return nil, err
		}
		for _, file := range files {
			if taken[filepath.Clean(file)] {
				continue
			}
			taken[filepath.Clean(file)] = true
			pair, err := talWithConstraints(file)
			if err != nil {
				return nil, err
			}
			sources = append(sources, pair...)
		}
	}
	return sources, nil
}

// registryTALs returns the built-in TALs that a name stands for, less those that are taken.
// A file of that name must not pass for one, so it has to be written as ./NAME.
func registryTALs(name string, taken map[string]bool) (sources []input.Source, isName bool) {
	chosen := registry.Chosen(name)
	for _, r := range chosen {
		if !taken[r.Fingerprint] {
			taken[r.Fingerprint] = true
			source := input.Bytes(r.TAL+".tal", r.Locator())
			source.Explicit = true
			sources = append(sources, source)
		}
	}
	return sources, chosen != nil
}

// talFiles returns the file itself, or a folder's *.tal.
func talFiles(argument string) ([]string, error) {
	info, err := os.Stat(argument)
	if err != nil {
		return nil, err
	}
	if !info.IsDir() {
		return []string{argument}, nil
	}
	entries, err := os.ReadDir(argument)
	if err != nil {
		return nil, err
	}
	var files []string
	for _, entry := range entries {
		isHidden := strings.HasPrefix(entry.Name(), ".")
		if !isHidden && strings.EqualFold(filepath.Ext(entry.Name()), ".tal") {
			files = append(files, disk.Folder(argument).Join(entry.Name()))
		}
	}
	if files == nil {
		return nil, fmt.Errorf("the folder %s contains no *.tal", argument)
	}
	return files, nil
}

func talWithConstraints(file string) ([]input.Source, error) {
	tal, err := readTAL(file)
	if err != nil {
		return nil, err
	}
	sources := []input.Source{tal}
	parent, _ := filepath.Split(file)
	for _, name := range constraintsNames(parent, tal.Name) {
		// Whatever has the name is passed on. If it cannot be read, nothing under the anchor is valid.
		_, err := os.Lstat(parent + name)
		if !errors.Is(err, fs.ErrNotExist) {
			sources = append(sources, fileSource(name, parent+name))
		}
	}
	for i := range sources {
		sources[i].Explicit = true
	}
	return sources, nil
}

// constraintsNames returns NAME.constraints as the folder spells it, since names pair whatever their case.
func constraintsNames(parent, talName string) []string {
	stem, _ := text.SplitName(talName)
	wanted := stem + ".constraints"
	entries, err := os.ReadDir(parent + ".")
	if err != nil {
		return []string{wanted}
	}
	var names []string
	for _, entry := range entries {
		if strings.EqualFold(entry.Name(), wanted) {
			names = append(names, entry.Name())
		}
	}
	return names
}

// readTAL reads the file once, as it may be a pipe.
func readTAL(file string) (input.Source, error) {
	name := nameOf(file)
	var blobs []input.Blob
	for blob := range fileSource(name, file).Blobs() {
		blobs = append(blobs, blob)
		if blob.Path != name || blob.Container && blob.Data == nil {
			return input.Source{}, fmt.Errorf("%s is an archive or a bundle, not a TAL", file)
		}
	}
	findings := blobs[0].Findings
	if blobs[0].Data != nil {
		decoded := object.Decode(name, blobs[0].Data)
		findings = slices.Concat(findings, decoded.Findings)
		_, faulty := findings.FirstError()
		if decoded.Type == object.TypeTAL && !faulty {
			return input.Bytes(name, blobs[0].Data), nil
		}
		if decoded.Type != object.TypeTAL && decoded.Type != object.TypeUnknown {
			return input.Source{}, fmt.Errorf("%s is not a TAL (it was read as: %s)", file, decoded.Type.Noun())
		}
	}
	fault, _ := findings.FirstError()
	return input.Source{}, errors.New(strings.TrimSpace(file + " is not a TAL. " + fault.Message))
}
