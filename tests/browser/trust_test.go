package browser

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/rpki-kedge/kedge/internal/explain/pack"
	"github.com/rpki-kedge/kedge/internal/testbed/chromium"
	"github.com/rpki-kedge/kedge/internal/testbed/forms"
)

// A trustRun is one run of a case in the corpus.
type trustRun struct {
	Input, At    string
	Paths, Flags []string
	Expect       struct {
		VRPs     []string
		Selected string
	}
}

func (run trustRun) holdsIn(t *testing.T, tab *chromium.Tab) {
	t.Helper()
	var report struct {
		Anchors []struct{ Selected string }
		ROAs    []struct {
			ASN, MaxLength int
			Prefix         string
		}
	}
	check(t, json.Unmarshal(download(tab, "#export-json"), &report))
	var vrps []string
	for _, v := range report.ROAs {
		vrps = append(vrps, fmt.Sprintf("AS%d %s %d", v.ASN, v.Prefix, v.MaxLength))
	}
	slices.Sort(vrps)
	equal(t, "the list of VRPs", fmt.Sprint(vrps), fmt.Sprint(slices.Sorted(slices.Values(run.Expect.VRPs))))
	equal(t, "the number of anchors", len(report.Anchors), 1)
	if run.Expect.Selected != "" {
		equal(t, "the selected certificate", report.Anchors[0].Selected, run.Expect.Selected)
	}
}

// items returns the run's paths. The page has no --tal, so such a TAL is an item of its own.
func (run trustRun) items(folder string) (items []string) {
	for _, item := range slices.Concat(run.Paths, run.Flags) {
		if item != "--tal" {
			items = append(items, filepath.Join(folder, item))
		}
	}
	return items
}

func TestTheCorpusTrustCasesHoldWhenDropped(t *testing.T) {
	t.Parallel()
	var cases []string
	for _, pattern := range []string{"reported/trust-*", "evidence/*"} {
		found, err := filepath.Glob(corpus(t, pattern))
		check(t, err)
		equal(t, "whether there are cases", len(found) > 0, true)
		cases = append(cases, found...)
	}
	for _, folder := range cases {
		data, err := os.ReadFile(filepath.Join(folder, "case.json"))
		check(t, err)
		var c struct{ Runs []trustRun }
		check(t, json.Unmarshal(data, &c))
		for _, run := range c.Runs {
			whole := filepath.Join(folder, run.Input)
			for form, items := range map[string][]string{"items": run.items(whole), "whole": {whole}} {
				t.Run(filepath.Base(folder)+"/"+run.Input+"/"+form, func(t *testing.T) {
					tab := open(t, "")
					tab.Drop(items...)
					tab.SetTime(run.At) // "snapshot" needs the files
					run.holdsIn(t, tab)
					if form == "items" { // a reload is slow, and several drops are the harder case for it
						tab.Reload()
						run.holdsIn(t, tab)
					}
				})
			}
		}
	}
}

func TestASetAsideTALIsTrustedByItsButton(t *testing.T) {
	t.Parallel()
	files := pack.Files{}
	for name, data := range forms.Clean() {
		files["cache/"+name] = data
	}
	files["cache/rpki.example.net/repo/isp/demo.tal"] = files["cache/"+forms.TAL]
	delete(files, "cache/"+forms.TAL)
	tab := open(t, "")
	tab.SetTime(at)
	tab.Drop(onDisk(t, files)...)
	equal(t, "the count of payloads", tab.Text("#count-payloads strong"), "0")
	tab.Click("#warnings [data-action=trust-file]")
	equal(t, "the count of payloads", tab.Text("#count-payloads strong"), "5")
}
