package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"os/signal"
	"path/filepath"
	"strings"
	"syscall"
	"time"

	"github.com/rpki-kedge/kedge/cmd/kedge/internal/atomicfile"
	"github.com/rpki-kedge/kedge/cmd/kedge/internal/cache"
	"github.com/rpki-kedge/kedge/cmd/kedge/internal/fetch"
	"github.com/rpki-kedge/kedge/core/resources"
	"github.com/rpki-kedge/kedge/internal/limits"
	"github.com/rpki-kedge/kedge/internal/text"
)

var fetchHelp = `Usage: kedge fetch [FLAGS]

Synchronises a cache with the RPKI by RRDP and rsync, validates it, records the
state and reports. With no flags it follows the five registries.

Flags:
  --cache DIR        keep the files here (default: kedge, in your cache folder)
  --tal FILE|NAME    trust this TAL, this folder's *.tal, or a registry: afrinic,
                     apnic, arin, lacnic, ripe or registries (repeatable)
  --for WHAT         follow only the CAs that can matter to this prefix, AS
                     number or file (repeatable)
  --bundle FILE.tgz  write what the run used as one archive, for the page
  --output FILE      replace this file with the report, in one step. The format
                     is then json, or csv for FILE.csv, unless --format says
  --timeout DURATION stop waiting for one repository after this (default: 15m)
  --deadline DURATION
                     stop all fetching after this (default: 30m), then validate
                     what the cache has and report. SIGTERM does the same
  --skip HOST,...    do not contact these hosts, or names below them (repeatable)
  --max-cache MIB    past this many mebibytes (default: 16384), delete the
                     repositories of the CA that takes the most
  --allow-private    also contact hosts at loopback and private addresses
` + reportHelp + `
Kedge reads HTTPS_PROXY, RSYNC_PROXY and SSL_CERT_FILE from the environment.

Exit status: 0 if nothing is invalid and every anchor has a certificate,
1 if the report says otherwise, 2 if no report could be made. With no usable
anchor, the file of --output is left as it is, and the status is 2.
`

// fetchFlags are those that only kedge fetch has.
type fetchFlags struct {
	cache, bundle, output string
	focus                 []string
	timeout, deadline     time.Duration
	skip                  fetch.SkipList
	maxCache              int64
	allowPrivate          bool
}

func (f flags) fetching() *fetchFlags {
	var own fetchFlags
	f.file("cache", func(dir string) { own.cache = dir })
	f.file("bundle", func(file string) { own.bundle = file })
	f.file("output", func(file string) { own.output = file })
	f.file("for", func(what string) { own.focus = append(own.focus, what) })
	f.DurationVar(&own.timeout, "timeout", limits.RepositoryTime, "")
	f.DurationVar(&own.deadline, "deadline", limits.FetchTime, "")
	f.Func("skip", "", own.skip.Add)
	f.Int64Var(&own.maxCache, "max-cache", limits.CacheSize>>20, "")
	f.BoolVar(&own.allowPrivate, "allow-private", false, "")
	return &own
}

func (env environment) fetch(args []string) (int, error) {
	f := newFlags("fetch", fetchHelp)
	own, shared := f.fetching(), f.evaluation(env.now, reportFormats...)
	paths, err := f.parseAny(args, env.stdout)
	if err == nil && len(paths) > 0 {
		err = fmt.Errorf("it takes no paths; for %s, use --for, --tal or --cache", text.Excerpt(paths[0]))
	}
	if err != nil {
		return exitNoReport, err
	}
	if own.output != "" && !f.isSet("format") {
		*shared.format = formatOf(own.output)
	}
	config, err := env.fetchConfig(own, shared)
	if err != nil {
		return exitNoReport, err
	}
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	defer stop()
	until, stopWatching := untilDeadlineOrSIGTERM(ctx, own.deadline)
	defer stopWatching()
	config.Until = until
	config.Cache, err = cache.Open(until, own.cache, env.sayWaiting(own.cache))
	if err != nil {
		return exitNoReport, fmt.Errorf("cannot use the cache %s: %w", own.cache, err)
	}
	defer config.Cache.Close()
	result, err := env.runFetch(ctx, config)
	if err != nil {
		return exitNoReport, err
	}
	if own.bundle != "" {
		if err := atomicfile.Replace(own.bundle, result.WriteBundle); err != nil {
			return exitNoReport, fmt.Errorf("cannot write the bundle %s: %w", own.bundle, err)
		}
	}
	return env.printFetched(result, own, shared)
}

func untilDeadlineOrSIGTERM(ctx context.Context, deadline time.Duration) (until context.Context, stop func()) {
	until, stopSignal := signal.NotifyContext(ctx, syscall.SIGTERM)
	until, stopTimer := context.WithTimeoutCause(until, deadline, fmt.Errorf("the deadline of %v has passed", deadline))
	return until, func() {
		stopTimer()
		stopSignal()
	}
}

func formatOf(file string) string {
	if strings.EqualFold(filepath.Ext(file), ".csv") {
		return "csv"
	}
	return "json"
}

func (env environment) fetchConfig(own *fetchFlags, shared *evaluationFlags) (config fetch.Config, err error) {
	switch {
	case own.timeout <= 0:
		return config, errors.New("--timeout must be more than 0")
	case own.deadline <= 0:
		return config, errors.New("--deadline must be more than 0")
	case own.maxCache <= 0 || own.maxCache > math.MaxInt64>>20:
		return config, errors.New("--max-cache must be a number of mebibytes, such as 16384")
	case shared.at.isSnapshot:
		return config, errors.New("--at snapshot is for files that you already have; use it with kedge validate on the cache")
	}
	if own.cache == "" {
		parent, err := os.UserCacheDir()
		if err != nil {
			return config, fmt.Errorf("name a folder with --cache: %w", err)
		}
		own.cache = filepath.Join(parent, "kedge")
	}
	config = fetch.Config{Options: shared.options(), Timeout: own.timeout, Skip: own.skip, MaxCache: own.maxCache << 20}
	if !shared.at.isGiven {
		started := time.Now()
		config.Now = func() time.Time { return env.now.Add(time.Since(started)) }
	}
	tals := *shared.tals
	if tals == nil {
		tals = []string{"registries"}
	}
	config.TALs, err = env.sourcesWithTALs(nil, tals)
	if err != nil {
		return config, err
	}
	config.Focus, err = focusOn(own.focus)
	if err != nil {
		return config, err
	}
	config.Network, err = env.network()
	config.Network.AllowPrivate = own.allowPrivate
	return config, err
}

// focusOn takes each of the words as a prefix or an AS number if it can, and otherwise as a file.
func focusOn(words []string) (*fetch.Focus, error) {
	if words == nil {
		return nil, nil
	}
	focus := &fetch.Focus{}
	for _, word := range words {
		r, notResources := resources.ParseRange(text.Plain(word))
		if notResources == nil {
			focus.AddResources(r)
			continue
		}
		data, err := readSmallFile(word)
		if errors.Is(err, os.ErrNotExist) {
			return nil, fmt.Errorf("--for: there is no file %s, and as a prefix or an AS number, %w", text.Excerpt(word), notResources)
		}
		if err == nil {
			err = focus.AddFile(nameOf(word), data)
		}
		if err != nil {
			return nil, fmt.Errorf("--for %s: %w", word, err)
		}
	}
	return focus, nil
}

func readSmallFile(name string) ([]byte, error) {
	file, err := os.Open(name)
	if err != nil {
		return nil, err
	}
	data, err := io.ReadAll(io.LimitReader(file, limits.ObjectSize+1))
	return data, errors.Join(err, file.Close())
}

func (env environment) runFetch(ctx context.Context, config fetch.Config) (result *fetch.Result, err error) {
	config.Options.State, err = readState(config.Cache.StateFile())
	if err != nil {
		return nil, err
	}
	progress := env.newProgress()
	defer progress.clear()
	if env.interactive {
		config.Progress = progress.show
	}
	return fetch.Run(ctx, config)
}
