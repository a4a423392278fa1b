package browser

import (
	"encoding/binary"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/rpki-kedge/kedge/internal/explain/pack"
	"github.com/rpki-kedge/kedge/internal/site/fold"
	"github.com/rpki-kedge/kedge/internal/testbed/chromium"
)

// oddModule has functions that no compiler writes: Go's idioms in any order, with numbers that are padded, negative or cut short.
func oddModule() []byte {
	fragments := []string{
		"\x02\x40", "\x0b", "\x0c", "\x0d", "\x0e", "\x0e\x03\x00\x00\x01\x02", "\x41", "\x42", "\x44", "\x21\x00\x0c", "\x37\x03\x00",
		"\x00", "\x01", "\x02", "\x7f", "\x80", "\x80\x00", "\xff\xff\xff\xff\x07", "\xff\xff\xff\xff\x0f", "\x41\x02\x21\x00\x0c\x01",
		"\x20\x01\x41\x08\x6b\x22\x01\x24\x00\x20\x01\x42\x83\x80\x80\x80\x01\x37\x03\x00",
	}
	sized := func(data []byte) []byte { return append(binary.AppendUvarint(nil, uint64(len(data))), data...) }
	random := rand.New(rand.NewPCG(1, 2)) //nolint:gosec // the same module each time
	const functions = 100
	code := []byte{functions}
	for range functions {
		var body []byte
		for range random.IntN(2000) {
			body = append(body, fragments[random.IntN(len(fragments))]...)
		}
		code = append(code, sized(body)...)
	}
	return slices.Concat([]byte("\x00asm\x01\x00\x00\x00\x0a"), sized(code), []byte("\x00\x02\x01a"))
}

func TestUnfoldingRestoresEveryByte(t *testing.T) {
	t.Parallel()
	files := pack.Files{"blank.html": []byte("<!doctype html>"), "odd.wasm": oddModule()}
	var err error
	for _, script := range []string{"unfold.js", "arriving.js"} {
		if files[script], err = os.ReadFile(root + "/static/" + script); err != nil {
			t.Fatal(err)
		}
	}
	files["odd.wasm.gz"], err = fold.Gzip(files["odd.wasm"])
	if err != nil {
		t.Fatal(err)
	}
	modules := []string{"odd.wasm"}
	for name, content := range release {
		if strings.HasSuffix(name, ".wasm") {
			modules = append(modules, name)
			files[name], files[name+".gz"] = content, release[name+".gz"]
		}
	}
	tab := newTab(t)
	tab.Visit(serve(t, serving(files)).URL + subPath + "blank.html")
	for _, name := range modules {
		equal(t, "the first wrong byte of "+name, chromium.Eval[int](tab, `(async (name) => {
			const { unfold } = await import("./unfold.js");
			const folded = (await fetch(name + ".gz")).body.pipeThrough(new DecompressionStream("gzip"));
			const parts = [];
			await unfold(folded, (part) => parts.push(part));
			const got = new Uint8Array(await new Blob(parts).arrayBuffer());
			const want = new Uint8Array(await (await fetch(name)).arrayBuffer());
			return got.length > want.length ? want.length : want.findIndex((byte, i) => byte !== got[i]);
		})(%s)`, name), -1)
	}
}
