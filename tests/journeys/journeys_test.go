package journeys

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"net/url"
	"path/filepath"
	"strconv"
	"testing"
	"time"

	"github.com/ulikunitz/xz"

	"github.com/rpki-kedge/kedge/core/mint"
	"github.com/rpki-kedge/kedge/internal/explain/pack"
	"github.com/rpki-kedge/kedge/internal/testbed/forms"
)

var journeys = []struct {
	name string
	take func(*visitor)
}{
	{"example", tryTheExample},
	{"drop", dropAForgery},
	{"reload", pickFilesAndReload},
	{"lesson", answerALesson},
	{"network", chooseAnAS},
	{"lab", revokeInTheLab},
	{"single-file", openTheSingleFile},
}

// at is a time when forms.Clean is current.
const at = "2026-01-01T00:00:00Z"

func tryTheExample(v *visitor) {
	v.open(v.home)
	v.click("#example")
	v.sees("main", "issued-2026.cer wins", "test-bed.roa")
	v.click("#tab-payloads")
	v.sees("main", "192.0.2.0/24", "AS64496")
}

// dropAForgery has enough signatures for the page to give them to WebCrypto, which must refuse one and accept the rest.
func dropAForgery(v *visitor) {
	const roas = 30
	repository := mint.New(mint.FixedKeys(), time.Date(2025, 1, 1, 0, 0, 0, 0, time.UTC), time.Date(2035, 1, 1, 0, 0, 0, 0, time.UTC))
	ta := repository.TA("demo", "10.0.0.0/8")
	for i := range roas {
		ta.ROA(fmt.Sprintf("%d.roa", i), 64496, fmt.Sprintf("10.%d.0.0/16", i))
	}
	files := repository.Publish()
	files[forms.TAL] = ta.TAL().Encode()
	genuine := writeFile(v.t, v.t.TempDir(), "genuine.cer", files[forms.TA])
	forged := bytes.Clone(files[forms.TA])
	forged[len(forged)-1] ^= 1
	files[forms.TA] = forged

	v.open(v.home)
	v.setTime(at)
	v.drop(writeFile(v.t, v.t.TempDir(), "forged.tgz", pack.Gzip(pack.Tar(files))))
	v.countsPayloads("0")
	v.sees("main", "ta.self-signed")
	v.drop(genuine)
	v.click("#tab-summary")
	v.countsPayloads(strconv.Itoa(roas))
}

func pickFilesAndReload(v *visitor) {
	v.open(v.home)
	v.setTime(at)
	v.pick(cleanRepository(v)...)
	seesTheCleanRepository(v)
	v.reload()
	seesTheCleanRepository(v)
}

func answerALesson(v *visitor) {
	v.open(v.home + "#/lesson/reissue/2")
	if outcome := v.text("#outcome"); outcome != "" {
		v.t.Fatalf("the outcome is shown before the answer: %s", outcome)
	}
	v.click(`[data-action="guess"]`)
	v.sees("#outcome", "The new one")
}

// chooseAnAS clicks on HTML inside SVG, which the engines lay out each in their own way.
func chooseAnAS(v *visitor) {
	v.open(v.home + "#/lesson/hijack/4")
	v.click(`[data-action="guess"]`)
	v.sees("#trip", "reaches AS64496")
	v.click("#as-64503")
	v.sees("#router", "Its origin is invalid")
}

func revokeInTheLab(v *visitor) {
	v.open(v.home + "#/lab")
	v.countsPayloads("3")
	v.click("#lab-revoke-university")
	v.countsPayloads("2")
	v.sees("main", "203.0.113.0/24", "revoked")
	v.click("#bench-roa > summary")
	v.click("#lab-roa [type=submit]")
	v.countsPayloads("3")
}

func openTheSingleFile(v *visitor) {
	onDisk := url.URL{Scheme: "file", Path: filepath.Join(v.folder, "kedge.html")}
	v.open(onDisk.String())
	v.setTime(at)
	v.pick(cleanRepository(v)...)
	seesTheCleanRepository(v)
	v.reload()
	seesTheCleanRepository(v)
	v.click("#section-lab")
	v.countsPayloads("3")
}

// cleanRepository spreads forms.Clean over the three ways in which the page reads: a plain file, an xz archive for its
// second module, and a gzip archive large enough for the browser to unpack, in more than one piece.
func cleanRepository(v *visitor) []string {
	files, folder := forms.Clean(), v.t.TempDir()
	noise := make([]byte, 1200<<10)
	_, err := rand.NewChaCha8([32]byte{}).Read(noise)
	check(v.t, err)
	paths := []string{
		writeFile(v.t, folder, forms.TAL, files[forms.TAL]),
		writeFile(v.t, folder, "large.tgz", pack.Gzip(pack.Tar(pack.Files{"noise": noise, forms.ROA: files[forms.ROA]}))),
	}
	delete(files, forms.TAL)
	delete(files, forms.ROA)
	return append(paths, writeFile(v.t, folder, "rest.tar.xz", xzOf(v.t, pack.Tar(files))))
}

func xzOf(t *testing.T, content []byte) []byte {
	var packed bytes.Buffer
	writer, err := xz.NewWriter(&packed)
	check(t, err)
	_, err = writer.Write(content)
	check(t, err)
	check(t, writer.Close())
	return packed.Bytes()
}

func seesTheCleanRepository(v *visitor) {
	v.t.Helper()
	v.countsPayloads("5")
	v.sees("main", "denied.roa", "10.66.0.0/24")
}
