//go:build js && wasm

package main

import (
	"errors"
	"io"
	"math/big"
	"syscall/js"
	"time"

	"github.com/rpki-kedge/kedge/internal/limits"
)

// browser is web.Host.
type browser struct {
	bridge       js.Value
	lastProgress time.Time
}

// await calls a method of the bridge, and waits for its promise.
func (b *browser) await(method string, args ...any) (value js.Value, err error) {
	done := make(chan struct{})
	settle := js.FuncOf(func(_ js.Value, results []js.Value) any {
		value = results[0]
		if results[1].Type() == js.TypeString {
			err = errors.New(results[1].String())
		}
		close(done)
		return nil
	})
	defer settle.Release()
	b.bridge.Call("settle", method, args, settle)
	<-done
	return value, err
}

var uint8Array = js.Global().Get("Uint8Array")

func toJS(data []byte) js.Value {
	array := uint8Array.New(len(data))
	js.CopyBytesToJS(array, data)
	return array
}

func toGo(array js.Value) []byte {
	data := make([]byte, array.Length())
	js.CopyBytesToGo(data, array)
	return data
}

func (*browser) Now() time.Time { return time.Now() }

func (b *browser) Prime() *big.Int {
	prime, err := b.await("prime")
	if err != nil {
		return nil
	}
	return new(big.Int).SetBytes(toGo(prime))
}

// Progress also lets the worker's event loop run, which is how a cancel gets in.
func (b *browser) Progress(message string) {
	const interval = 250 * time.Millisecond
	if time.Since(b.lastProgress) >= interval {
		_, _ = b.await("progress", message) // it cannot fail
		b.lastProgress = time.Now()
	}
}

// parts gathers a file outside Go's heap.
type parts struct{ list js.Value }

func (p parts) Write(data []byte) (int, error) {
	p.list.Call("push", toJS(data))
	return len(data), nil
}

func (b *browser) Download(name string, write func(io.Writer) error) error {
	content := parts{js.Global().Get("Array").New()}
	if err := write(content); err != nil {
		return err
	}
	_, err := b.await("download", name, content.list)
	return err
}

func (b *browser) Fetch(uri string) ([]byte, error) {
	body, err := b.await("retrieve", uri, limits.RetrievalSize, limits.RetrievalTime.Milliseconds())
	if err != nil {
		return nil, err
	}
	return toGo(body), nil
}

func (b *browser) Texts(folder string) (map[string]string, error) {
	list, err := b.await("texts", folder)
	if err != nil {
		return nil, err
	}
	files := map[string]string{}
	for i := range list.Length() {
		files[list.Index(i).Index(0).String()] = list.Index(i).Index(1).String()
	}
	return files, nil
}

func (b *browser) Read() (records map[string][]byte, revision int, err error) {
	stored, err := b.await("readRecords")
	if err != nil {
		return nil, 0, err
	}
	records = map[string][]byte{}
	for i, list := 0, stored.Get("records"); i < list.Length(); i++ {
		records[list.Index(i).Index(0).String()] = toGo(list.Index(i).Index(1))
	}
	return records, stored.Get("revision").Int(), nil
}

func (b *browser) Write(records map[string][]byte, expected int) (revision int, err error) {
	changes := map[string]any{}
	for name, data := range records {
		changes[name] = nil
		if data != nil {
			changes[name] = toJS(data)
		}
	}
	written, err := b.await("writeRecords", changes, expected)
	if err != nil {
		return 0, err
	}
	return written.Int(), nil
}
