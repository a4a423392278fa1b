//go:build js && wasm

// Command wasm runs the page in a Web Worker. static/engine-worker.js is its other half.
package main

import (
	"context"
	"encoding/json"
	"syscall/js"
	"time"

	"github.com/rpki-kedge/kedge/internal/compression"
	"github.com/rpki-kedge/kedge/web"
)

func main() {
	paceCollector()
	b := &browser{bridge: js.Global().Get("kedgeBridge"), lastProgress: time.Now()}
	compression.Host = b.decompress
	handle := web.New(b, b.bridge.Get("address").String())
	cancel := func() {}
	b.bridge.Set("cancel", js.FuncOf(func(js.Value, []js.Value) any {
		cancel()
		return nil
	}))
	for {
		next, err := b.await("nextEvent")
		var e web.Event
		if err == nil {
			err = json.Unmarshal([]byte(next.Get("json").String()), &e)
		}
		if err != nil {
			panic(err)
		}
		e.Files = b.droppedFiles(next.Get("files"))
		ctx, stop := context.WithCancel(context.Background())
		cancel = stop
		f := handle(ctx, e)
		stop()
		b.bridge.Call("show", map[string]any{
			"html": f.HTML, "title": f.Title, "language": f.Language, "route": f.Route, "section": f.Section,
			"at": f.At, "badTime": f.BadTime, "pinned": f.Pinned, "unsaved": f.Unsaved,
		})
	}
}
