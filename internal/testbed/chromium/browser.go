// Package chromium drives the page in a real browser, for tests and benchmarks.
package chromium

import (
	"context"
	"errors"
	"os"
	"os/exec"

	"github.com/chromedp/chromedp"
)

// InsecureHost leads to loopback, but is not a secure context as loopback is.
const InsecureHost = "laptop.test"

func find(preferred ...string) (string, error) {
	if path := os.Getenv("KEDGE_CHROMIUM"); path != "" {
		return path, nil
	}
	for _, name := range append(preferred, "chromium", "chromium-browser", "google-chrome") {
		if path, err := exec.LookPath(name); err == nil {
			return path, nil
		}
	}
	return "", errors.New("there is no Chromium on PATH: install it, or set KEDGE_CHROMIUM to its path")
}

// A Browser is one headless Chromium that can reach nothing but loopback.
type Browser struct {
	ctx   context.Context
	close func()
}

// Start launches the browser that people use.
func Start() (*Browser, error) { return start() }

// StartShell prefers Chromium's headless shell. That has the same engine without the windows, and opens a tab in half the time.
func StartShell() (*Browser, error) { return start("chromium-headless-shell") }

func start(preferred ...string) (*Browser, error) {
	path, err := find(preferred...)
	if err != nil {
		return nil, err
	}
	options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath(path), chromedp.DisableGPU, chromedp.WindowSize(1280, 900),
		chromedp.Flag("disable-quic", true), chromedp.Flag("disable-component-update", true), chromedp.Flag("no-proxy-server", true),
		chromedp.Flag("host-resolver-rules", "MAP "+InsecureHost+" 127.0.0.1, MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"),
		chromedp.Flag("accept-lang", "en"), // the page follows the browser's language
		chromedp.IgnoreCertErrors,          // the tests' own TLS servers
		chromedp.Flag("no-sandbox", os.Geteuid() == 0))
	allocator, stopAllocator := chromedp.NewExecAllocator(context.Background(), options...)
	ctx, stop := chromedp.NewContext(allocator)
	b := &Browser{ctx, func() {
		stop()
		stopAllocator()
	}}
	if err := chromedp.Do(ctx); err != nil {
		b.Close()
		return nil, err
	}
	return b, nil
}

// Close ends the browser.
func (b *Browser) Close() { b.close() }
