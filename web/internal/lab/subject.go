package lab

import (
	"maps"

	"github.com/rpki-kedge/kedge/core/object"
	"github.com/rpki-kedge/kedge/core/validate"
)

// HasSubject reports whether the last action signed, revoked or withdrew a file.
func (l *Lab) HasSubject() bool { return l.subject != "" }

// Subject finds that file in a report. Its verdict there says why the action did what it did.
func (l *Lab) Subject(report *validate.Report) (validate.Object, bool) {
	return ObjectAt(report, l.subject)
}

// ObjectAt finds what is published at a path, also when the validator has a snapshot beside it.
func ObjectAt(report *validate.Report, path string) (validate.Object, bool) {
	if o, found := report.Object(fetchedFolder + path); found {
		return o, true
	}
	return report.Object(path)
}

// ValidObjectsChanged reports whether the last action has changed which ROAs and ASPAs are valid.
func (l *Lab) ValidObjectsChanged(report *validate.Report) bool {
	return !maps.Equal(validROAsAndASPAs(l.Before), validROAsAndASPAs(report))
}

func validROAsAndASPAs(report *validate.Report) map[string]bool {
	hashes := map[string]bool{}
	for o := range report.Objects() {
		if (o.Type() == object.TypeROA || o.Type() == object.TypeASPA) && o.Status() == validate.Valid {
			hashes[o.SHA256()] = true
		}
	}
	return hashes
}
