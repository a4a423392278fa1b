// Package core is Kedge's RPKI validator as a library.
//
// Validate is all that most programs need: give it a folder that holds TALs
// and repository files, in any form that package input reads, and a time.
// To evaluate the same files at several times or with several options, load
// them once with a validate.Loader instead.
//
// The engine has no clock, network or file system of its own. To remember
// cached certificates and rollover timers between runs, keep Report.State
// and pass it back in Options.State.
package core

import (
	"context"
	"errors"
	"io/fs"

	"github.com/rpki-kedge/kedge/core/input"
	"github.com/rpki-kedge/kedge/core/validate"
)

// Validate loads every file in fsys and evaluates them at options.At. A bad
// file is no error: it is an invalid object in the report.
func Validate(ctx context.Context, fsys fs.FS, options validate.Options) (*validate.Report, error) {
	if options.At.IsZero() {
		return nil, errors.New("no evaluation time: set Options.At")
	}
	if _, err := fs.Stat(fsys, "."); err != nil {
		return nil, err
	}
	repository, err := validate.Loader{}.Load(ctx, input.Folder(fsys, ""))
	if err != nil {
		return nil, err
	}
	return repository.Evaluate(options), nil
}
