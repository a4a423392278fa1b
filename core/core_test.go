package core_test

import (
	"context"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"testing"

	"github.com/rpki-kedge/kedge/core"
	"github.com/rpki-kedge/kedge/core/validate"
)

func TestValidateMakesNoReport(t *testing.T) {
	if _, err := core.Validate(t.Context(), folder(), validate.Options{}); err == nil {
		t.Error("without a time: no error")
	}
	options := validate.Options{At: newYear}
	if _, err := core.Validate(t.Context(), os.DirFS(filepath.Join(t.TempDir(), "absent")), options); !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("without a folder: got %v", err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := core.Validate(ctx, folder(), options); !errors.Is(err, context.Canceled) {
		t.Errorf("cancelled: got %v", err)
	}
}
