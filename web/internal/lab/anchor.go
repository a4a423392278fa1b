package lab

// The actions in this file are the trust anchor operator's.

import (
	"cmp"
	"errors"
	"fmt"
	"strconv"
	"time"

	"github.com/rpki-kedge/kedge/core/mint"
	"github.com/rpki-kedge/kedge/core/object"
	"github.com/rpki-kedge/kedge/internal/text"
	"github.com/rpki-kedge/kedge/web/internal/workspace"
)

// A successor is the anchor's next key, with what it last certified.
type successor struct {
	ca        *mint.CA
	resources string
	children  []Child
}

// doAnchor starts a lesson. Its dates are those of all that is issued without dates of its own.
func (l *Lab) doAnchor(a Action) (string, error) {
	name, errName := a.name()
	held, errHeld := a.resources()
	from, errFrom := a.timeOr("from", lessonStart.AddDate(-1, -1, 0))
	until, errUntil := a.timeOr("until", from.AddDate(10, 0, 0))
	if err := cmp.Or(errName, errHeld, errFrom, errUntil); err != nil {
		return "", err
	}
	if !until.After(from) || until.Year() > lastYear {
		return "", a.mistake("until", fmt.Errorf("it must end after it starts, and by the year %d", lastYear))
	}
	l.Authority = newAuthority(l.keys, "demo", name, held, from, until, until)
	l.offered = []workspace.File{{Name: l.root.Path, Data: l.root.Certificate}}
	return "Made the trust anchor", nil
}

// doReissue adds a TA certificate, which is treated as retrieved after the earlier ones.
func (l *Lab) doReissue(a Action) (string, error) {
	from, until, errPeriod := a.period()
	held, errHeld := a.resources()
	if err := cmp.Or(errPeriod, errHeld); err != nil {
		return "", err
	}
	l.reissue(held, from, until)
	return "Reissued the trust anchor", nil
}

func (a *Authority) reissue(held string, from, until time.Time) {
	a.reissues++
	a.Resources, a.latest = held, fmt.Sprintf("%s-%d.cer", a.talName, a.reissues+1)
	certificate := a.root.Reissue(held, mint.With{From: from, Until: until, Number: int64(a.reissues + 1)})
	a.offered = append(a.offered, workspace.File{Name: a.latest, Data: certificate})
}

// doCertificate signs a TA certificate, which nobody gets until it is offered.
func (l *Lab) doCertificate(a Action) (string, error) {
	name, errName := a.name()
	from, until, errPeriod := a.period()
	held, errHeld := a.resources()
	if err := cmp.Or(errName, errPeriod, errHeld); err != nil {
		return "", err
	}
	serial, err := strconv.ParseUint(cmp.Or(a["serial"], "0"), 10, 31)
	if err != nil {
		return "", a.mistake("serial", errors.New("it must be a small number"))
	}
	switch with := (mint.With{From: from, Until: until, Number: int64(serial)}); a["key"] {
	case "":
		l.certificates[name] = l.root.Reissue(held, with)
	case "other":
		with.Key = l.keys.named("a stranger").Key
		l.certificates[name] = mint.New(l.keys.source, from, until).TA(name, held, with).Certificate
	default:
		return "", a.mistake("key", errors.New("write key=other for a stranger's key, or leave it out"))
	}
	return "Signed " + name + ".cer", nil
}

// doOffer gives the validator these TA certificates, and no others.
func (l *Lab) doOffer(a Action) (string, error) {
	var offered []workspace.File
	for _, place := range [...]struct{ field, path string }{
		{"cached", "ta/" + l.talName + "/" + a["cached"] + ".cer"}, // where rpki-client keeps one
		{"retrieved", "retrieved/" + a["retrieved"] + ".cer"},
		{"published", l.first.Path},
	} {
		name := a[place.field]
		if name == "" {
			continue
		}
		if l.certificates[name] == nil {
			return "", fmt.Errorf("there is no certificate named %s", text.Excerpt(name))
		}
		offered = append(offered, workspace.File{Name: place.path, Data: l.certificates[name]})
	}
	l.offered, l.settings.Cached, l.settings.Order = offered, nil, nil
	return "Offered other certificates", nil
}

// Certificate returns one that the script has signed under that name, or nil.
func (a *Authority) Certificate(name string) []byte { return a.certificates[name] }

// doStage names a successor key, which certifies the children as they are now.
func (l *Lab) doStage(a Action) (string, error) {
	name, err := l.successorName(a)
	if err != nil {
		return "", err
	}
	if l.successor != nil && !l.Staged && len(l.runs) > 0 { // the validator must see the withdrawal, which cancels its timer
		if err := l.record("The run before the successor was staged again."); err != nil {
			return "", err
		}
	}
	if l.successor == nil {
		l.names = append(l.names, name)
		l.successor = &successor{ca: l.repository.TA(name, l.Resources, l.keys.named(name)), resources: l.Resources}
		l.publishTAK(l.successor.ca, object.TAK{Predecessor: l.root.TAL()})
	}
	l.successor.children = nil
	for _, c := range l.Children {
		if c.Parent == "" {
			l.successor.children = append(l.successor.children, c)
			l.certify(l.successor.ca, c)
		}
	}
	l.Staged = true
	l.publishTAK(l.root, object.TAK{Predecessor: l.predecessor, Successor: l.successor.ca.TAL()})
	return "Staged a successor", nil
}

// successorName is empty if there is a successor already.
func (l *Lab) successorName(a Action) (string, error) {
	if l.successor != nil {
		return "", nil
	}
	if a["name"] != "" {
		return l.freeName(a)
	}
	name := l.talName + "-next"
	for number := 2; l.isTaken(name); number++ {
		name = fmt.Sprint(l.talName, "-next-", number)
	}
	return name, nil
}

func (l *Lab) doWithdraw(Action) (string, error) {
	l.Staged = false
	l.publishTAK(l.root, object.TAK{Predecessor: l.predecessor})
	return "Withdrew the successor", nil
}

func (l *Lab) doTAK(a Action) (string, error) {
	_, err := l.doWithdraw(a)
	return "Published a TAK without a successor", err
}

func (a *Authority) publishTAK(ca *mint.CA, keys object.TAK) {
	ca.TAK("keys.tak", keys, a.keys.named("TAK of "+ca.Path))
	a.touchFile(ca, "keys.tak")
}

// followSwitch records the present run if it switches keys, so that the retired key signs nothing more.
func (l *Lab) followSwitch() error {
	if !l.Staged {
		return nil
	}
	report, err := l.evaluate()
	if err != nil || !l.hasSwitched(report) {
		return err
	}
	return l.record("The run that switched keys.")
}

// rollOver has the successor sign from now on. A CA that it has not certified counts as revoked.
func (a *Authority) rollOver() {
	next := a.successor
	a.predecessor, a.root, a.successor, a.Staged = a.root.TAL(), next.ca, nil, false
	a.Resources = next.resources
	children := make([]Child, len(a.Children))
	for i, c := range a.Children {
		c.Revoked = c.Revoked || c.Parent == ""
		for _, certified := range next.children {
			if certified.Name == c.Name {
				c = certified
			}
		}
		children[i] = c
	}
	a.Children = children
}

// TimerEnd is zero unless an acceptance timer is running.
func (l *Lab) TimerEnd() time.Time {
	for _, a := range l.report.Anchors {
		if timer := a.Rollover.Timer; timer != nil && timer.Expires.After(l.settings.At) {
			return timer.Expires
		}
	}
	return time.Time{}
}
