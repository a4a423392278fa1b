package fetch

import (
	"archive/tar"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"path"
	"slices"
	"strings"

	"github.com/rpki-kedge/kedge/cmd/kedge/internal/cache"
	"github.com/rpki-kedge/kedge/core/object"
	"github.com/rpki-kedge/kedge/core/validate"
)

// anchorFiles describes the anchors as the run has left them, so that the
// repositories give the same payloads without the state: each TAL has the
// current key, and the selected certificate is the cached one.
func (r *run) anchorFiles() map[string][]byte {
	files := map[string][]byte{}
	for _, a := range r.report.Anchors {
		tal := object.TAL{Comments: []string{"Written by kedge fetch, with the anchor's current key."}, URIs: a.URIs, Key: a.Key}
		files[cache.TALFolder+"/"+a.Name+".tal"] = tal.Encode()
		for i, constraints := range a.Constraints {
			name := a.Name
			if i > 0 {
				name += fmt.Sprintf(" (%d)", i+1)
			}
			files[cache.TALFolder+"/"+name+".constraints"] = r.constraintsAt(constraints)
		}
		if selected := a.Tiebreak.Selected; selected != nil {
			certificate, _ := r.report.Object(selected.Path)
			files[cache.CachedFolder+"/"+a.Name+"/selected.cer"] = certificate.Data()
			if _, hasFailed := r.config.Options.RetrievalFailures[a.Name]; !hasFailed {
				files[cache.RetrievedFolder+"/"+a.Name+"/selected.cer"] = certificate.Data()
			}
		}
		if successor, found := r.successorCertificate(a); found && !a.Rollover.TAK.Successor.Key.Equal(a.Key) {
			files[cache.RetrievedFolder+"/"+a.Name+".successor/successor.cer"] = successor.Data()
		}
	}
	return files
}

func (r *run) constraintsAt(path string) []byte {
	if o, _ := r.report.Object(path); o.Status() != validate.Invalid || o.Data() != nil {
		return append([]byte{}, o.Data()...)
	}
	return []byte("This file could not be read.\n") // an error, so the anchor still yields nothing
}

// WriteBundle writes what the run used as a gzipped tar. The cache must still be open.
func (res *Result) WriteBundle(to io.Writer) error {
	r := res.run
	packer := gzip.NewWriter(to)
	archive := tar.NewWriter(packer)
	add := func(name string, data []byte) error {
		if err := archive.WriteHeader(&tar.Header{Name: name, Mode: 0o644, Size: int64(len(data)), ModTime: r.report.At}); err != nil {
			return err
		}
		_, err := archive.Write(data)
		return err
	}
	first := r.anchorFiles()
	used, hashes := r.usedFiles()
	if r.config.Focus != nil {
		for _, file := range r.config.Focus.files {
			if o, found := r.report.Object(file.name); !found || !hashes[o.SHA256()] {
				first[file.name] = file.data
			}
		}
	}
	for _, name := range slices.Sorted(maps.Keys(first)) {
		if err := add(name, first[name]); err != nil {
			return err
		}
	}
	for _, name := range used {
		data, err := os.ReadFile(r.config.Cache.Path(name))
		if err == nil {
			err = add(name, data)
		}
		if err != nil {
			return err
		}
	}
	return errors.Join(archive.Close(), packer.Close())
}

// usedFiles leaves out, for a narrow run, the rest of what the followed CAs' servers have.
func (r *run) usedFiles() (names []string, hashes map[string]bool) {
	hashes = map[string]bool{}
	directories := map[string]bool{}
	for _, ca := range r.followed {
		directories[strings.TrimSuffix(ca.directory, "/")] = true
	}
	for o := range r.report.Objects() {
		directory := strings.TrimSuffix(o.URI(), "/"+path.Base(o.URI()))
		if (cache.IsLatest(o.Path()) || cache.IsKept(o.Path())) && (r.config.Focus == nil || directories[directory]) {
			names = append(names, o.Path())
			hashes[o.SHA256()] = true
		}
	}
	return names, hashes
}
