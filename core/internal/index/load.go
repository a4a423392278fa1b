package index

import (
	"cmp"
	"context"
	"fmt"
	"runtime"
	"slices"
	"strings"
	"sync"
	"sync/atomic"

	"github.com/rpki-kedge/kedge/core/input"
	"github.com/rpki-kedge/kedge/core/object"
	"github.com/rpki-kedge/kedge/internal/limits"
	"github.com/rpki-kedge/kedge/internal/signature"
	"github.com/rpki-kedge/kedge/internal/text"
)

// Options are those of validate.Loader.
type Options struct {
	KeepData bool
	Progress func(files, checked, signatures int)
	Verifier signature.Verifier
	Trusted  []string
}

// Update returns x without the files for which drop is true, and with the sources added.
func (x *Index) Update(ctx context.Context, options Options, drop func(path string) bool, sources []input.Source) (*Index, error) {
	ctx, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	compact := x.compact || !options.KeepData
	if options.Verifier == nil || compact && !signature.TakesCompactChecks(options.Verifier) {
		options.Verifier = signature.Go{}
	}
	l := &loading{options: options, stop: stop, firstSource: x.sources, moduli: map[object.KeyID][]byte{}}
	l.files = x.filesLeftBy(drop)
	for _, f := range l.files {
		l.heldBytes.Add(f.keptSize())
		if f.Kind == object.TypeTA && f.origin.place.Root != nil {
			l.selfSignedBytes.Add(f.keptSize())
		}
	}
	sourceCount := x.sources + len(sources) // neither is used after reading, so their memory can be freed
	l.read(ctx, sources)
	if ctx.Err() != nil {
		return nil, context.Cause(ctx)
	}
	slices.SortFunc(l.files, func(a, b *File) int {
		return cmp.Or(strings.Compare(a.Path, b.Path), cmp.Compare(a.origin.source, b.origin.source),
			cmp.Compare(a.origin.blob, b.origin.blob))
	})
	next := link(l.files, options.Trusted, func(objects []*Object) { l.verifyIssuers(ctx, objects) })
	if ctx.Err() != nil {
		return nil, context.Cause(ctx)
	}
	next.sources, next.compact = sourceCount, compact
	return next, nil
}

// loading is one call of Update.
type loading struct {
	options     Options
	stop        context.CancelCauseFunc
	firstSource int
	// heldBytes counts packed files at their full size.
	heldBytes atomic.Int64
	// selfSignedBytes counts those certificates that were retrieved from repositories.
	selfSignedBytes atomic.Int64

	// mutex guards the rest.
	mutex                                    sync.Mutex
	files                                    []*File
	moduli                                   map[object.KeyID][]byte
	filesRead, signaturesChecked, signatures int
}

type sourcedBlob struct {
	blob   input.Blob
	source *input.Source
	origin origin
}

const (
	batchFiles = 256
	batchBytes = 4 << 20
)

// inParallel keeps several goroutines going even on one thread, where they
// take turns to wait for the host.
func inParallel(work func()) {
	var group sync.WaitGroup
	for range max(runtime.GOMAXPROCS(0), 6) {
		group.Go(work)
	}
	group.Wait()
}

// A queue hands out runs of indexes, so that neighbours stay together.
type queue struct {
	size, run int
	taken     atomic.Int64
}

func (q *queue) next() (start, end int, ok bool) {
	start = int(q.taken.Add(int64(q.run))) - q.run
	return start, min(start+q.run, q.size), start < q.size
}

func (l *loading) read(ctx context.Context, sources []input.Source) {
	batches := make(chan []sourcedBlob)
	go func() {
		defer close(batches)
		for _, certificates := range [...]bool{true, false} { // issuers before their products
			q := &queue{size: len(sources), run: min(batchFiles/2, len(sources)/batchFiles+1)}
			inParallel(func() { l.unpack(ctx, sources, certificates, q, batches) })
		}
	}()
	var latestBlock atomic.Pointer[unpackedBlock]
	inParallel(func() {
		d, p := decoder{keepData: l.options.KeepData}, packer{latest: &latestBlock}
		for batch := range batches {
			if ctx.Err() != nil {
				continue
			}
			files := l.decodeBatch(&d, batch)
			if l.options.KeepData && l.heldBytes.Load() >= packAfter {
				p.pack(files)
			}
			l.collect(files)
		}
	})
}

// unpack reads the sources that are named as certificates, or else the others.
func (l *loading) unpack(ctx context.Context, sources []input.Source, certificates bool, q *queue, batches chan<- []sourcedBlob) {
	var batch []sourcedBlob
	size := 0
	for start, end, ok := q.next(); ok; start, end, ok = q.next() {
		for i := start; i < end; i++ {
			s := &sources[i]
			if strings.HasSuffix(s.Name, ".cer") != certificates {
				continue
			}
			from := origin{argument: s.Argument, source: int32(l.firstSource + i), inFolder: strings.Contains(s.Name, "/")}
			for blob := range s.Blobs() {
				if ctx.Err() != nil {
					return
				}
				batch = append(batch, sourcedBlob{blob, s, from})
				from.blob++
				size += len(blob.Data)
				if size >= batchBytes || len(batch) == batchFiles {
					batches <- batch
					batch, size = make([]sourcedBlob, 0, batchFiles), 0
				}
			}
		}
	}
	if len(batch) > 0 {
		batches <- batch
	}
}

// decodeBatch verifies at once what it can, so that few signatures have to be kept until linking.
func (l *loading) decodeBatch(d *decoder, batch []sourcedBlob) []*File {
	files := make([]*File, len(batch))
	signers, checks := make([]*File, 0, len(batch)), make([]signature.Check, 0, 2*len(batch))
	for i, b := range batch {
		f, own := d.decode(b.blob)
		f.origin = b.origin
		f.origin.isSnapshot = b.blob.Snapshot && !b.blob.Published
		f.origin.place = placeOnArrival(f, b.source, b.blob)
		if !l.options.KeepData {
			l.releaseStrangersContent(f, len(b.blob.Data))
		}
		files[i] = f
		if own != nil && f.Issued != nil {
			signers, checks = append(signers, f), append(checks, *own)
		}
	}
	products, checks := l.withKnownIssuers(files, checks)
	holds := l.options.Verifier.Verify(checks)
	for i, f := range signers {
		if !holds[i] {
			f.failOwnSignature()
		}
	}
	for i, f := range products {
		f.Issued.signature.record(checks[len(signers)+i].Modulus, holds[len(signers)+i])
	}
	for _, f := range files {
		if !l.options.KeepData && f.Issued != nil && f.Issued.signature.waiting != nil {
			f.Issued.signature.waiting.check = f.Issued.signature.waiting.check.Compact()
		}
	}
	return files
}

// withKnownIssuers adds a check for each file whose issuer's certificate has been read.
func (l *loading) withKnownIssuers(files []*File, checks []signature.Check) ([]*File, []signature.Check) {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	for _, f := range files {
		if ca := f.CA(); ca != nil && l.moduli[ca.Key.ID] == nil {
			l.moduli[ca.Key.ID] = ca.Key.Modulus
		}
	}
	products := make([]*File, 0, len(files))
	for _, f := range files {
		if f.Issued == nil || f.Kind == object.TypeTA {
			continue
		}
		if modulus := l.moduli[f.Issued.References.IssuerID]; modulus != nil {
			products, checks = append(products, f), append(checks, f.Issued.signature.under(modulus))
		}
	}
	return products, checks
}

func (l *loading) collect(files []*File) {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	l.files = append(l.files, files...)
	for _, f := range files {
		l.heldBytes.Add(f.keptSize())
	}
	switch {
	case len(l.files) > limits.Files:
		l.stop(fmt.Errorf("there are more than %s, which is over the limit", text.Count(limits.Files, "file")))
	case l.heldBytes.Load() > limits.PageSize:
		l.stop(fmt.Errorf("the objects add up to more than %s, which is over the limit on what is kept in memory",
			text.Size(limits.PageSize)))
	}
	l.filesRead += len(files)
	l.report()
}

func (l *loading) report() {
	if l.options.Progress != nil {
		l.options.Progress(l.filesRead, l.signaturesChecked, l.signatures)
	}
}

// verifyIssuers takes objects whose issuers' keys are known, siblings together.
func (l *loading) verifyIssuers(ctx context.Context, objects []*Object) {
	l.signatures = len(objects)
	q := &queue{size: len(objects), run: batchFiles}
	inParallel(func() {
		for start, end, ok := q.next(); ok && ctx.Err() == nil; start, end, ok = q.next() {
			batch := objects[start:end]
			checks := make([]signature.Check, len(batch))
			for i, o := range batch {
				checks[i] = o.File.Issued.signature.under(o.Issuer.Modulus)
			}
			for i, holds := range l.options.Verifier.Verify(checks) {
				batch[i].File.Issued.signature.record(checks[i].Modulus, holds)
			}
			l.mutex.Lock()
			l.signaturesChecked += len(batch)
			l.report()
			l.mutex.Unlock()
		}
	})
}
