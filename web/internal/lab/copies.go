package lab

// The actions in this file give the validator an earlier state of the repository beside the present one.

import (
	"errors"
	"fmt"
	"path"
	"slices"

	"github.com/rpki-kedge/kedge/internal/text"
	"github.com/rpki-kedge/kedge/web/internal/workspace"
)

// Two trees of hosts must be side by side to be read as such from a zip. The cache sorts first, and so is compared first.
const (
	cacheFolder   = "cache/"
	fetchedFolder = "fetched/"
)

// An earlier is the repository as it once was.
type earlier struct {
	files []workspace.File
	// heldBack are those of them that the server still sends.
	heldBack []workspace.File
	isCached bool
}

var errNoSnapshot = errors.New("this needs an earlier line that says: snapshot")

func (l *Lab) doSnapshot(Action) (string, error) {
	l.earlier = earlier{files: l.repositoryFiles()}
	return "Took a snapshot", nil
}

func (l *Lab) doHoldBack(a Action) (string, error) {
	if l.earlier.files == nil {
		return "", errNoSnapshot
	}
	i := slices.IndexFunc(l.earlier.files, func(f workspace.File) bool { return f.Name == a["file"] || path.Base(f.Name) == a["file"] })
	if i < 0 {
		return "", fmt.Errorf("the snapshot has no file %s", text.Excerpt(a["file"]))
	}
	l.earlier.heldBack = append(l.earlier.heldBack, l.earlier.files[i])
	return "Held back " + a["file"], nil
}

func (l *Lab) doCache(a Action) (string, error) {
	isCached, err := a.isOn("on", "off")
	if err == nil && l.earlier.files == nil {
		err = errNoSnapshot
	}
	if err != nil {
		return "", err
	}
	l.earlier.isCached = isCached
	return "Turned the cache " + a["value"], nil
}

// beside returns what the validator has, given what is published now.
func (e earlier) beside(published []workspace.File) (files []workspace.File) {
	if e.files == nil {
		return published
	}
	for _, f := range e.files {
		if e.isCached {
			files = append(files, workspace.File{Name: cacheFolder + f.Name, Data: f.Data})
		}
	}
	for _, f := range published {
		if i := slices.IndexFunc(e.heldBack, func(old workspace.File) bool { return old.Name == f.Name }); i >= 0 {
			f = e.heldBack[i]
		}
		files = append(files, workspace.File{Name: fetchedFolder + f.Name, Data: f.Data})
	}
	return files
}

// A Copy is one state of a publication point.
type Copy struct {
	// Manifest is its manifest's path.
	Manifest                  string
	IsCached, IsPartlyUpdated bool
}

// Copies returns the states of the CA that last signed a manifest with dates of its own.
func (l *Lab) Copies() []Copy {
	if l.datedManifest == "" {
		return nil
	}
	if l.earlier.files == nil {
		return []Copy{{Manifest: l.datedManifest}}
	}
	served := Copy{Manifest: fetchedFolder + l.datedManifest, IsPartlyUpdated: l.earlier.heldBack != nil}
	if !l.earlier.isCached {
		return []Copy{served}
	}
	return []Copy{{Manifest: cacheFolder + l.datedManifest, IsCached: true}, served}
}
