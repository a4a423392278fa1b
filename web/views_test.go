package web

import (
	"encoding/json"
	"fmt"
	"html"
	"io/fs"
	"net/url"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/rpki-kedge/kedge/core/mint"
	"github.com/rpki-kedge/kedge/internal/explain/pack"
	"github.com/rpki-kedge/kedge/internal/testbed/forms"
	"github.com/rpki-kedge/kedge/internal/text"
	"github.com/rpki-kedge/kedge/web/internal/lesson"
	"github.com/rpki-kedge/kedge/web/internal/workspace"
)

var ownLink = regexp.MustCompile(`href="(#/[^"]*)"`)

// crawl follows every link that stays in the space, which reaches each view, what-if and object.
func (b *tab) crawl(space string) {
	b.t.Helper()
	queue := []string{
		space + "summary", space + "what-if?prefix=10.1.0.0/24&origin=64496", space + "files?q=10.0.0.0/8", space + "files?q=demo",
	}
	for seen := map[string]bool{}; len(queue) > 0; queue = queue[1:] {
		b.visit(queue[0])
		page := b.frame.HTML
		if !strings.Contains(page, `id="view-`) || strings.Contains(page, "<script") || strings.Contains(page, "NaN") {
			b.t.Fatalf("%s is not a sound view: %.500s", queue[0], b.text())
		}
		for _, match := range ownLink.FindAllStringSubmatch(b.frame.HTML, -1) {
			if link := html.UnescapeString(match[1]); strings.HasPrefix(link, space) && !seen[link] {
				seen[link], queue = true, append(queue, link)
			}
		}
	}
}

func changed(change func(name string, data []byte) []byte) pack.Files {
	files := forms.Clean()
	for name, data := range files {
		files[name] = change(name, data)
	}
	return with(files, nil)
}

func oddInputs() map[string]pack.Files {
	clean, repository := forms.Clean(), newRepository()
	ta := repository.TA("ring", "10.0.0.0/8")
	upper := ta.Child("upper", "10.0.0.0/8")
	lower := upper.Child("lower", "10.0.0.0/8")
	lower.Certify("upper.cer", upper, "10.0.0.0/8")
	lower.ROA("a.roa", 64496, "10.1.0.0/16")
	ring, successor := repository.Publish(), rolling(newRepository(), "demo", "10.1.0.0/16", "10.9.0.0/16")
	inputs := map[string]pack.Files{
		"clean":          clean,
		"assumed anchor": with(clean, pack.Files{forms.TAL: nil}),
		"faulty constraints": with(clean,
			pack.Files{forms.Constraints: []byte("allow <script>\n"), "b/demo.constraints": {}, "other.constraints": {0x30, 0x82, 1}}),
		"junk for the TA":    with(clean, pack.Files{forms.TA: []byte("<html>"), "b/" + forms.TA: clean[forms.ROA]}),
		"ring":               with(ring, pack.Files{"ring.tal": ta.TAL().Encode()}),
		"ring without a top": with(ring, pack.Files{ta.Path: nil, upper.Path: nil}),
		"rollover":           successor,
		"successor absent":   with(successor, pack.Files{"rpki.example.net/ta/demo-next.cer": nil}),
		"successor forged":   with(successor, pack.Files{"rpki.example.net/ta/demo-next.cer": clean[forms.CA]}),
		"reversed dates": {
			"<script>.cer": ta.Reissue("10.0.0.0/8", mint.With{From: year(2030), Until: year(1960)}), "b.cer": ta.Certificate,
		},
	}
	for name, data := range clean {
		inputs["only "+path.Base(name)], inputs["without "+path.Base(name)] = pack.Files{name: data}, with(clean, pack.Files{name: nil})
	}
	for eighth := range 8 {
		inputs[fmt.Sprint("damaged at eighth ", eighth)] = changed(func(name string, data []byte) []byte {
			if name != forms.TAL {
				data[len(data)*eighth/8+1] ^= 0x55
			}
			return data
		})
	}
	inputs["truncated"] = changed(func(_ string, data []byte) []byte { return data[:len(data)/2] })
	return inputs
}

func TestEveryViewOfOddInput(t *testing.T) {
	t.Parallel()
	for name, files := range oddInputs() {
		t.Run(name, func(t *testing.T) {
			tab := newTab(t)
			tab.drop(files)
			tab.crawl("#/")
			tab.do("record", "", "")
			tab.do("time", "", "2026-03-01")
			if len(files) > 1 {
				tab.do("remove", forms.TA, "") // the state's certificate takes its place
			}
			tab.crawl("#/")
			tab.do("time", "", "2040-01-01")
			tab.crawl("#/")
		})
	}
}

func TestEveryViewOfTheCorpus(t *testing.T) {
	if testing.Short() {
		t.Skip("the corpus takes long")
	}
	if os.Getenv("KEDGE_CORPUS") == "" {
		t.Skip("KEDGE_CORPUS is not set")
	}
	corpus := os.DirFS(filepath.Join(os.Getenv("KEDGE_CORPUS"), "cases"))
	cases, err := fs.Glob(corpus, "*/case.json")
	check(t, err)
	same(t, "there are cases", len(cases) > 0, true)
	for _, name := range cases {
		t.Run(path.Dir(name), func(t *testing.T) {
			var c struct{ Runs []struct{ Input, At string } }
			data, err := fs.ReadFile(corpus, name)
			check(t, err)
			check(t, json.Unmarshal(data, &c))
			tab := newTab(t)
			for _, run := range c.Runs {
				files := pack.Files{}
				check(t, fs.WalkDir(corpus, path.Join(path.Dir(name), run.Input), func(file string, entry fs.DirEntry, err error) error {
					if err == nil && !entry.IsDir() {
						files[file], err = fs.ReadFile(corpus, file)
					}
					return err
				}))
				tab.do("clear", "", "")
				tab.do("time", "", run.At)
				tab.drop(files)
				tab.crawl("#/")
				tab.do("record", "", "")
			}
		})
	}
}

func TestAnyRouteAndParameterGivesAPage(t *testing.T) {
	tab := usedTab(t)
	for _, value := range []string{
		"", "-1", "99999999999999999999", "<script>", "\xff\x00", "::ffff:10.0.0.0/104", "demo.cer (from the state)",
	} {
		query := url.Values{}
		for _, name := range strings.Fields("page object anchor ask q status issuer cause kind prefix origin w") {
			query.Set(name, value)
		}
		const views = "summary tiebreak paths rollover constraints payloads what-if files history lessons open shared lesson"
		for _, view := range strings.Fields(views + " lesson/replay/" + value + " " + value) {
			tab.visit("#/" + view + "?" + query.Encode())
			same(t, "markup in "+view, strings.Contains(tab.frame.HTML, "<script"), false)
		}
	}
}

func TestASharedWorkspaceWithOddSettings(t *testing.T) {
	clean, odd := forms.Clean(), []string{"", "absent", forms.TAL, "a.zip", "unnamed"}
	w := workspace.Workspace{Settings: workspace.Settings{At: year(9999), Cached: odd[:4], Order: odd}}
	w.Contents = w.With(workspace.DropsOf(workspace.Dropped, []workspace.File{
		{Data: clean[forms.TA]}, {Name: forms.TAL, Data: clean[forms.TAL]}, {Name: "a.zip", Data: zipOf("x")}, {Name: "/"},
	}...)...)
	tab := newTab(t)
	tab.drop(pack.Files{"w.kedge": w.Encode()})
	tab.crawl("#/shared/")
}

func TestTheCursorStopsOnlyAtTimesThatCanBeRead(t *testing.T) {
	tab := newTab(t)
	tab.drop(pack.Files{"a.cer": newRepository().TA("a", "10.0.0.0/8", mint.With{From: year(1970), Until: year(9999)}).Certificate})
	tab.visit("#/tiebreak")
	for stop := range strings.FieldsSeq(regexp.MustCompile(`data-stops="([^"]*)"`).FindStringSubmatch(tab.frame.HTML)[1]) {
		_, err := text.ParseTime(stop)
		check(t, err)
	}
}

func TestWording(t *testing.T) {
	example, _ := lesson.Example()
	repository := newRepository()
	two := with(rolling(repository, "a", "10.1.0.0/16", "10.9.0.0/16"), rolling(repository, "b", "10.2.0.0/16", "10.0.0.0/8"))
	for name, c := range map[string]struct {
		files      pack.Files
		mode, view string
		want       []string
	}{
		"each timer has its own cost":    {two, "auto", "what-if?ask=expiry", []string{"timer of a1 payload", "timer of b0 payloads"}},
		"a manual timer costs nothing":   {two, "manual", "what-if?ask=expiry", []string{"timer of aNothing"}},
		"a manual timer does not switch": {two, "manual", "rollover", []string{"nothing switches until you replace the TAL"}},
		"a TAK needs a certificate": {
			with(two, pack.Files{"rpki.example.net/ta/a.cer": nil}), "auto", "rollover", []string{"no TAK can be checked"},
		},
		"unreadable files still differ": {
			with(forms.Clean(), pack.Files{forms.TA: {1}, "b/" + forms.TA: {2}}), "auto", "tiebreak", []string{"The files differ"},
		},
		"a loser may take over": {
			example, "auto", "what-if?ask=expiry", []string{"Up to", "issued-2017.cer can take over"},
		},
		"a route is checked": {
			forms.Clean(), "auto", "what-if?prefix=10.66.0.0/24&origin=64498",
			[]string{"not found", "A ROA that would allow it is not valid"},
		},
	} {
		t.Run(name, func(t *testing.T) {
			tab := newTab(t)
			tab.drop(c.files)
			tab.do("rollover-mode", "", c.mode)
			tab.visit("#/" + c.view)
			tab.shows(c.want...)
		})
	}
}
