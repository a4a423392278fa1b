package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"

	"github.com/rpki-kedge/kedge/cmd/kedge/internal/disk"
	"github.com/rpki-kedge/kedge/core/input"
	"github.com/rpki-kedge/kedge/core/validate"
)

// nameOf is what the report calls a path from the command line: its last
// element, as the page does for what is dropped on it.
func nameOf(argument string) string {
	if name := filepath.Base(argument); name != "." && name != ".." && name != string(filepath.Separator) {
		return name
	}
	return ""
}

func fileSource(name, file string) input.Source {
	return input.Source{Name: name, Open: func() (io.ReadCloser, int64, error) {
		content, err := os.Open(file)
		if err != nil {
			return nil, 0, err
		}
		if info, err := content.Stat(); err == nil && info.Mode().IsRegular() {
			return content, info.Size(), nil
		}
		return content, -1, nil
	}}
}

// sources fails only if none of the paths is there. Otherwise the report says which are not.
func (env environment) sources(paths []string) ([]input.Source, error) {
	var sources []input.Source
	var missing []error
	for i, argument := range paths {
		info, err := os.Stat(argument)
		var pathError *fs.PathError
		switch {
		case argument == "-" && slices.Index(paths, "-") < i:
			return nil, errors.New("standard input can be read only once")
		case argument == "-":
			open := func() (io.ReadCloser, int64, error) { return io.NopCloser(env.stdin), -1, nil }
			sources = append(sources, input.Source{Name: "stdin", Open: open})
		case env.pipes[argument] != nil:
			open := func() (io.ReadCloser, int64, error) { return io.NopCloser(env.pipes[argument]), -1, nil }
			sources = append(sources, input.Source{Name: nameOf(argument), Open: open})
		case errors.As(err, &pathError):
			missing = append(missing, fmt.Errorf("%s: %w", argument, pathError.Err))
			sources = append(sources, fileSource(filepath.ToSlash(argument), argument))
		case info.IsDir():
			sources = append(sources, input.Folder(disk.Folder(argument), nameOf(argument))...)
		default:
			sources = append(sources, fileSource(nameOf(argument), argument))
		}
	}
	if len(missing) == len(paths) {
		return nil, missing[0]
	}
	if len(sources) == 0 {
		return nil, fmt.Errorf("%s contains no files", paths[0])
	}
	return sources, nil
}

// nameAmong returns what the report calls file, if it is one of the paths or lies within one.
func nameAmong(file string, paths []string) (string, bool) {
	target, err := filepath.Abs(file)
	for _, argument := range paths {
		root, rootErr := filepath.Abs(argument)
		if rest, relErr := filepath.Rel(root, target); errors.Join(err, rootErr, relErr) == nil && filepath.IsLocal(rest) {
			return path.Join(nameOf(argument), filepath.ToSlash(rest)), true
		}
	}
	return "", false
}

// load shows progress on a terminal.
func (env environment) load(loader validate.Loader, sources []input.Source) (*validate.Repository, error) {
	progress := env.newProgress()
	defer progress.clear()
	if env.interactive {
		loader.Progress = func(p validate.Progress) { progress.show(p.String()) }
	}
	return loader.Load(context.Background(), sources)
}
