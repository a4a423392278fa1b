package lab

import (
	"cmp"
	"strings"
	"time"

	"github.com/rpki-kedge/kedge/web/internal/workspace"
)

// A kind's function says what it did. On an error it has changed nothing.
type kind struct {
	apply func(*Lab, Action) (string, error)
	usage usage
	// byAnchor is set if the anchor's key may have to sign.
	byAnchor bool
}

var kinds = map[string]kind{
	"anchor":      {(*Lab).doAnchor, "name resources... [from] [until]", false},
	"reissue":     {(*Lab).doReissue, "from until resources...", true},
	"certificate": {(*Lab).doCertificate, "name from until resources... [serial] [key]", true},
	"offer":       {(*Lab).doOffer, "[cached] [retrieved] [published]", false},
	"stage":       {(*Lab).doStage, "[name]", true},
	"withdraw":    {(*Lab).doWithdraw, "", true},
	"tak":         {(*Lab).doTAK, "", true},

	"ca":        {(*Lab).doCA, "name resources... [under]", true},
	"own":       {(*Lab).doOwn, "prefix origin", true},
	"resize":    {(*Lab).doResize, "ca resources...", true},
	"revoke":    {(*Lab).doRevoke, "ca", true},
	"roa":       {(*Lab).doROA, "ca prefix origin [max-length] [name]", false},
	"aspa":      {(*Lab).doASPA, "ca customer providers... [name]", false},
	"unpublish": {(*Lab).doUnpublish, "ca file", false},
	"manifest":  {(*Lab).doManifest, "ca from until", false},

	"announce": {(*Lab).doAnnounce, "prefix origin [from] [label]", false},
	"retract":  {(*Lab).doRetract, "prefix origin [from]", false},

	"as":        {(*Lab).doAS, "number [label] [provider]", false},
	"provider":  {(*Lab).doProvider, "provider customer", false},
	"peer":      {(*Lab).doPeer, "as other", false},
	"unlink":    {(*Lab).doUnlink, "as other", false},
	"filter":    {(*Lab).doFilter, "as drops", false},
	"leak":      {(*Lab).doLeak, "as", false},
	"stop-leak": {(*Lab).doStopLeak, "as", false},
	"packet":    {(*Lab).doPacket, "from address", false},

	"wait":          {(*Lab).doWait, "until", false},
	"clock":         {(*Lab).doClock, "at...", false},
	"record":        {(*Lab).doRecord, "", false},
	"unrecord":      {(*Lab).doUnrecord, "", false},
	"algorithm":     {(*Lab).doAlgorithm, "value", false},
	"rollover-mode": {(*Lab).doRolloverMode, "value", false},
	"order":         {(*Lab).doOrder, "[cached] [order]", false},
	"constraints":   {(*Lab).doConstraints, "text", false},
	"remove":        {(*Lab).doRemove, "file", false},
	"snapshot":      {(*Lab).doSnapshot, "", false},
	"hold-back":     {(*Lab).doHoldBack, "file", false},
	"cache":         {(*Lab).doCache, "value", false},
}

func (l *Lab) apply(a Action) (string, error) {
	l.routedWith = nil
	k, err := a.kind()
	if err != nil {
		return "", err
	}
	if l.Authority != nil {
		l.latest = ""
	}
	if !k.byAnchor {
		return k.apply(l, a)
	}
	before := *l
	authority := *l.Authority
	done, err := "", l.followSwitch()
	if err == nil {
		done, err = k.apply(l, a)
	}
	if err != nil {
		*l, *before.Authority = before, authority
	}
	return done, err
}

// actionFor is what one of the lab's own controls asks for: a form by its fields, or a button by its value.
func (l *Lab) actionFor(control, value string, form map[string]string) Action {
	switch control {
	case "day":
		return Action{"do": "wait", "until": l.settings.At.Add(day).Format(time.RFC3339)}
	case "timer":
		return Action{"do": "wait", "until": cmp.Or(l.TimerEnd(), l.settings.At).Format(time.RFC3339)}
	case "filter":
		as, drops, _ := strings.Cut(value, " ")
		return Action{"do": control, "as": as, "drops": drops}
	case "leak", "stop-leak":
		return Action{"do": control, "as": value}
	case "revoke":
		return Action{"do": control, "ca": value}
	case "retract":
		prefix, senders, _ := strings.Cut(value, " ")
		origin, forger, isForged := strings.Cut(senders, " ")
		if isForged {
			return Action{"do": control, "prefix": prefix, "origin": origin, "from": forger}
		}
		return Action{"do": control, "prefix": prefix, "origin": origin}
	case "unpublish":
		ca, file, _ := strings.Cut(value, " ")
		return Action{"do": control, "ca": ca, "file": file}
	}
	a := Action{"do": control}
	for field, typed := range form {
		if typed != "" {
			a[field] = typed
		}
	}
	return a
}

// actionAfter is the action that does what another of the page's controls has just done to w, or nil.
func (l *Lab) actionAfter(control, arg, value string, w workspace.Workspace) Action {
	switch control {
	case "time":
		return Action{"do": "clock", "at": w.At.UTC().Format(time.RFC3339)}
	case "algorithm", "rollover-mode":
		return Action{"do": control, "value": value}
	case "record":
		return Action{"do": "record"}
	case "undo-run":
		return Action{"do": "unrecord"}
	case "move":
		return Action{"do": "order", "cached": strings.Join(w.Cached, " "), "order": strings.Join(w.Order, " ")}
	case "remove":
		return Action{"do": "remove", "file": arg}
	case "apply-draft":
		if edited := w.Drops[len(w.Drops)-1]; edited.Name == l.constraintsFile() {
			return Action{"do": "constraints", "text": string(edited.Files[0].Data)}
		}
	}
	return nil
}
