// Package site builds the static site from a checkout.
package site

import (
	"bytes"
	"crypto/sha256"
	"encoding/base64"
	"encoding/hex"
	"encoding/json"
	"errors"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"text/template"

	"github.com/rpki-kedge/kedge/internal/explain/pack"
	"github.com/rpki-kedge/kedge/internal/site/manual"
	"github.com/rpki-kedge/kedge/internal/version"
)

// parts are what the hosted site and kedge.html are both made of.
type parts struct {
	checkout                              fs.FS
	staticFolder                          string
	page                                  *template.Template
	engine, decoders                      module
	commit, icon, style                   string
	goSupport, engineWorker, helperWorker string
	manualStyle, manualScript             string
	getCommand                            commandPanels
	texts                                 []textFolder
}

// Build returns the site's files. root is the checkout. The site offers the command for each of the targets.
func Build(root string, targets ...Target) (pack.Files, error) {
	p, err := gather(root, targets)
	if err != nil {
		return nil, err
	}
	files, release, err := p.hostedSite()
	if err != nil {
		return nil, err
	}
	programs, err := downloads(root, p.commit, targets)
	if err != nil {
		return nil, err
	}
	maps.Copy(files, programs)
	files["kedge.html"], err = p.singleFile(release)
	return files, err
}

// hostedSite returns every file except kedge.html and the downloads, which stay out of the offline cache.
// It also returns a name for the release, which changes whenever one of the files does.
func (p parts) hostedSite() (files pack.Files, release string, err error) {
	files, err = manual.Hosted(p.checkout, manual.Frame{
		Icon:       p.icon,
		Style:      p.manualStyle,
		Script:     p.manualScript,
		GetCommand: p.getCommand.manual,
		Policy: "default-src 'none'; script-src " + hashSource(p.manualScript) + "; style-src " + hashSource(p.manualStyle) +
			"; img-src 'self' data:; base-uri 'none'; form-action 'none'",
	})
	if err != nil {
		return nil, "", err
	}
	manualFiles := slices.Sorted(maps.Keys(files))

	engine, decoders := p.engine.fileName(), p.decoders.fileName()
	code, err := p.pageScript("page.js", engine, decoders)
	if err != nil {
		return nil, "", err
	}
	script, style := hashedName("page", ".js", []byte(code)), hashedName("style", ".css", []byte(p.style))
	files[script], files[style] = []byte(code), []byte(p.style)

	hashedFiles := []string{style, script, engine + ".gz", decoders + ".gz"}
	for _, folder := range p.texts {
		name := folder.fileName()
		files[name], files[name+".gz"] = folder.packed, pack.Gzip(folder.packed)
		hashedFiles = append(hashedFiles, name+".gz")
	}

	workerSource, err := bundle(p.staticFolder, "service-worker.js", nil)
	if err != nil {
		return nil, "", err
	}
	// The page's script names the two modules by their hashes, so they count too.
	release = shortHash(append(pack.Tar(files), workerSource+p.page.Root.String()+p.commit...))
	worker, err := bundle(p.staticFolder, "service-worker.js", map[string]any{"kedgeRelease": map[string]any{
		"version":     release,
		"hashedFiles": hashedFiles,
		"otherFiles":  append([]string{"./"}, manualFiles...),
	}})
	if err != nil {
		return nil, "", err
	}
	files["service-worker.js"] = []byte(worker)
	files[engine], files[engine+".gz"] = p.engine.wasm, p.engine.gzipped
	files[decoders], files[decoders+".gz"] = p.decoders.wasm, p.decoders.gzipped
	files["index.html"], err = p.hostedPage(release, style, script)
	return files, release, err
}

func (p parts) hostedPage(release, style, script string) ([]byte, error) {
	// This saves a round trip. A preload link would too, but browsers differ on which later fetch may use it.
	earlyFetch := `if (self.DecompressionStream) self.kedgeEngine = fetch("` + p.engine.fileName() + `.gz").catch(() => undefined);`
	return p.fillPage(map[string]string{
		"Version":      release,
		"ScriptSource": "'self' " + hashSource(earlyFetch),
		"StyleSource":  "'self'",
		"Head":         "<script>" + earlyFetch + "</script>\n" + `<link rel="stylesheet" href="` + style + `">`,
		"Script":       `<script src="` + script + `"></script>`,
		"GetCommand":   p.getCommand.page,
		"Offer":        `<a href="kedge.html" download>Download Kedge as one file</a>, to use it without a network.`,
	})
}

// singleFile makes kedge.html, which holds the page, the two modules, the texts and the manual.
func (p parts) singleFile(release string) ([]byte, error) {
	script, err := p.pageScript("single-file.js", "", "")
	if err != nil {
		return nil, err
	}
	pages, err := manual.Embedded(p.checkout, manual.Frame{Icon: p.icon, Style: p.manualStyle, GetCommand: p.getCommand.singleFile})
	if err != nil {
		return nil, err
	}
	pagesJSON, err := json.Marshal(pages)
	if err != nil {
		return nil, err
	}
	elements := []string{
		"<script>" + script + "</script>",
		dataElement("manual-pages", pack.Gzip(pagesJSON)),
		dataElement(p.engine.stem, p.engine.gzipped),
		dataElement(p.decoders.stem, p.decoders.gzipped),
	}
	for _, folder := range p.texts {
		elements = append(elements, dataElement(folder.stem(), pack.Gzip(folder.packed)))
	}
	return p.fillPage(map[string]string{
		"Version":      release,
		"ScriptSource": hashSource(script),
		"StyleSource":  hashSource(p.style) + " " + hashSource(p.manualStyle),
		"Head":         "<style>" + p.style + "</style>",
		"Script":       strings.Join(elements, "\n"),
		"GetCommand":   p.getCommand.singleFile,
		"Offer":        "",
	})
}

func dataElement(id string, gzipped []byte) string {
	return `<script id="` + id + `" type="application/gzip">` + base64.StdEncoding.EncodeToString(gzipped) + "</script>"
}

func gather(root string, targets []Target) (p parts, err error) {
	p.checkout = os.DirFS(root)
	p.staticFolder = filepath.Join(root, "static")
	static := os.DirFS(p.staticFolder)
	var errs []error
	noteError := func(content string, err error) string {
		errs = append(errs, err)
		return content
	}
	read := func(fsys fs.FS, name string) string {
		data, err := fs.ReadFile(fsys, name)
		return noteError(string(data), err)
	}
	for _, name := range []string{
		"base.css", "shell.css", "views.css", "pictures.css", "compare.css", "objects.css", "announcements.css", "lessons.css", "lab.css",
		"network.css", "routes.css", "get-command.css",
	} {
		p.style += read(static, name)
	}
	p.style += read(p.checkout, "internal/explain/ticket/parts.css") + read(static, "print.css")
	p.manualStyle = read(static, "base.css") + read(static, "get-command.css") + read(static, "manual.css")
	p.commit = version.OfCheckout(root)
	p.icon = "data:image/svg+xml;base64," + base64.StdEncoding.EncodeToString([]byte(read(static, "icon.svg")))
	goRoot := strings.TrimSpace(noteError(runGo(root, nil, "env", "GOROOT")))
	p.goSupport = read(os.DirFS(goRoot), "lib/wasm/wasm_exec.js")
	p.engineWorker = noteError(bundle(p.staticFolder, "engine-worker.js", nil))
	p.helperWorker = noteError(bundle(p.staticFolder, "helper-worker.js", nil))
	p.manualScript = noteError(bundle(p.staticFolder, "manual.js", nil))
	p.getCommand, err = fillCommandPanels(read(static, "get-command.html"), targets)
	errs = append(errs, err)
	p.texts, err = gatherTexts(p.checkout)
	errs = append(errs, err)
	p.page, err = template.New("").Option("missingkey=error").Parse(read(p.checkout, "index.html"))
	if err := errors.Join(append(errs, err)...); err != nil {
		return p, err
	}
	p.engine, err = compile(root, "engine", "./wasm", p.commit, hotPackages)
	if err != nil {
		return p, err
	}
	p.decoders, err = compile(root, "decoders", "./wasm/decoders", "", []string{"all"})
	return p, err
}

// pageScript bundles the page's script. engine and decoders are the modules' file names, which are empty in kedge.html.
func (p parts) pageScript(entry, engine, decoders string) (string, error) {
	texts := map[string]string{}
	for _, folder := range p.texts {
		texts[folder.name] = folder.fileName()
	}
	return bundle(p.staticFolder, entry, map[string]any{"kedgeBuild": map[string]any{
		"goSupport": p.goSupport, "engineWorker": p.engineWorker, "helperWorker": p.helperWorker,
		"wasm": engine, "decoders": decoders, "texts": texts, "packedSize": len(p.engine.gzipped), "size": len(p.engine.wasm),
	}})
}

func (p parts) fillPage(values map[string]string) ([]byte, error) {
	var out bytes.Buffer
	values["Icon"] = p.icon
	values["Languages"] = languageOptions(p.texts)
	values["Commit"] = p.commit
	err := p.page.Execute(&out, values)
	return out.Bytes(), err
}

func shortHash(data []byte) string {
	sum := sha256.Sum256(data)
	return hex.EncodeToString(sum[:6])
}

// hashedName puts the content's hash in a file's name, so that a cache cannot mix two releases.
func hashedName(stem, extension string, data []byte) string {
	return stem + "-" + shortHash(data) + extension
}

// hashSource is how a Content-Security-Policy allows one inline script or style.
func hashSource(content string) string {
	sum := sha256.Sum256([]byte(content))
	return "'sha256-" + base64.StdEncoding.EncodeToString(sum[:]) + "'"
}
