package interop

// This file takes the lessons' networks from the page, as a student would. internet_test.go runs them.

import (
	"archive/zip"
	"bytes"
	"context"
	"fmt"
	"html"
	"io"
	"math/big"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/rpki-kedge/kedge/core/validate"
	"github.com/rpki-kedge/kedge/internal/testbed/texts"
	"github.com/rpki-kedge/kedge/web"
)

// A scene is one step of a lesson, or a lab.
type scene struct {
	// Folder has the download as files.zip, its routers/, and Kedge's report.json.
	Name, Folder string
	// Best has the page's best routes that each AS has from others, as "PREFIX PATH", in order.
	Best map[string][]string
}

// A tab is the page, in a browser that stores nothing.
type tab struct {
	web.Host
	t          *testing.T
	handle     func(context.Context, web.Event) web.Frame
	frame      web.Frame
	downloaded bytes.Buffer
}

func (*tab) Now() time.Time                                     { return daysFromNow(0) }
func (*tab) Prime() *big.Int                                    { return nil }
func (*tab) Progress(string)                                    {}
func (*tab) Verifier() validate.Verifier                        { return nil }
func (*tab) Read() (map[string][]byte, int, error)              { return nil, 0, nil }
func (*tab) Write(map[string][]byte, int) (int, error)          { return 1, nil }
func (b *tab) Download(_ string, w func(io.Writer) error) error { return w(&b.downloaded) }

func (*tab) Texts(folder string) (map[string]string, error) { return texts.Read(moduleRoot, folder) }

func (b *tab) do(action, arg, value string) {
	b.frame = b.handle(b.t.Context(), web.Event{Action: action, Arg: arg, Value: value})
	if strings.Contains(b.frame.HTML, `class="banner error"`) {
		b.t.Fatalf("%s %s %s: %.500s", action, arg, value, textOf(b.frame.HTML))
	}
}

var (
	tags          = regexp.MustCompile(`<[^>]*>`)
	boxes         = regexp.MustCompile(`id="as-(\d+)"`)
	learntAndBest = regexp.MustCompile(`<code[^>]*>([^<]+)</code>.*>a \w+</td><td[^>]*><code>([\d ]+)</code>.*Best route`)
	shownFiles    = regexp.MustCompile(`(?s)<pre id="configuration-(\w+)"[^>]*>(.*?)</pre>`)
)

func textOf(markup string) string { return html.UnescapeString(tags.ReplaceAllString(markup, "")) }

// scenesOnThePage returns every step that draws a network, and the lab.
func scenesOnThePage(t *testing.T) (all []scene) {
	kedge, b := buildKedge(t), &tab{t: t}
	b.handle = web.New(b, "https://kedge.example/")
	b.do("start", "", "")
	lessons, err := b.Texts("lessons")
	must(t, err)
	for file, script := range lessons {
		for number, step := range strings.Split(script, "\nstep ") {
			if !strings.Contains(step, "picture network") {
				continue
			}
			id := strings.TrimSuffix(file, ".txt")
			link := fmt.Sprintf("#/lesson/%s/%d", id, number)
			b.do("navigate", "", link)
			b.do("guess", "0", "")
			all = append(all, b.scene(fmt.Sprint(id, "-", number), link, kedge))
		}
	}
	b.do("navigate", "", "#/lab")
	b.do("lab", "filter", "AS64502 origins")
	return append(all, b.scene("lab", "#/lab", kedge))
}

func (b *tab) scene(name, link string, kedge func(...string) []byte) scene {
	t, s := b.t, scene{name, b.t.TempDir(), map[string][]string{}}
	b.downloaded.Reset()
	b.do("download-zip", "", "")
	archive, err := zip.NewReader(bytes.NewReader(b.downloaded.Bytes()), int64(b.downloaded.Len()))
	must(t, err)
	must(t, os.CopyFS(s.Folder, archive))
	must(t, os.WriteFile(s.file("files.zip"), b.downloaded.Bytes(), 0o600))
	must(t, os.WriteFile(s.file("report.json"), kedge("validate", "--at", b.frame.At, "--format", "json", s.file("files.zip")), 0o600))
	for _, box := range boxes.FindAllStringSubmatch(b.frame.HTML, -1) {
		as := "AS" + box[1]
		b.do("navigate", "", link+"?as="+box[1])
		s.Best[as] = []string{}
		for _, row := range learntAndBest.FindAllStringSubmatch(strings.ReplaceAll(b.frame.HTML, "</tr>", "\n"), -1) {
			s.Best[as] = append(s.Best[as], row[1]+" "+row[2])
		}
		slices.Sort(s.Best[as])
		shown := shownFiles.FindAllStringSubmatch(b.frame.HTML, -1)
		if len(shown) != 2 {
			t.Fatalf("%s shows %d configurations for %s", name, len(shown), as)
		}
		for _, file := range shown {
			if strings.TrimSpace(textOf(file[2])) != strings.TrimSpace(string(readFile(t, s.configuration(as, file[1])))) {
				t.Errorf("%s: the download's file of %s for %s is not the one shown", name, as, file[1])
			}
		}
	}
	if len(s.Best) == 0 {
		t.Fatalf("%s shows no AS", name)
	}
	return s
}

func (s scene) file(name string) string { return filepath.Join(s.Folder, name) }

func (s scene) configuration(as, program string) string {
	return s.file("routers/" + as + "." + program + ".conf")
}
