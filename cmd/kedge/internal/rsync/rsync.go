// Package rsync fetches with the system's rsync. A URI reaches it only after
// "--", and only if package cache has found nothing in it but plain names.
package rsync

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"sync"
	"time"

	"github.com/rpki-kedge/kedge/cmd/kedge/internal/cache"
	"github.com/rpki-kedge/kedge/cmd/kedge/internal/network"
	"github.com/rpki-kedge/kedge/internal/limits"
	"github.com/rpki-kedge/kedge/internal/text"
)

// ErrNotInstalled means that there is no rsync to run.
var ErrNotInstalled = errors.New("rsync is not installed")

// Sync brings a store up to date with a directory, and with those within it unless shallow is set.
// location is one that cache.Directory returned. With repair, it does not trust a file for having the right size and time.
// count is told the size of each file that arrives.
func Sync(ctx context.Context, n network.Network, location string, shallow bool, store cache.Store, repair bool, count func(int64)) error {
	// rsync tells the server its options, so they must not show where the cache is.
	kept, err := filepath.Rel(store.Latest(), store.Kept())
	if err := errors.Join(err, store.Make()); err != nil {
		return err
	}
	defer store.RemoveIfEmpty() // a module that is not there must not take a real one's spelling
	options := []string{
		"--recursive", "--times", "--omit-dir-times", "--delete", "--backup", "--backup-dir=" + filepath.ToSlash(kept),
		"--max-size=" + strconv.Itoa(limits.FetchedObjectSize), "--out-format=%l",
	}
	if repair {
		options = append(options, "--ignore-times")
	}
	if store.IgnoresCase() {
		patterns, err := findClashes(ctx, n, filters(shallow), location, store)
		if err != nil {
			return err
		}
		file := filepath.Join(store.Incoming(), ".excluded")
		if err := os.WriteFile(file, patterns, 0o644); err != nil {
			return err
		}
		options = append(options, "--exclude-from="+file) // the server gets only the patterns
	}
	return run(ctx, n, append(options, filters(shallow)...), location, store.Latest(), "", watch(count))
}

// filters let only RPKI objects with plain names through.
func filters(shallow bool) []string {
	options := []string{"--exclude=.*", "--exclude=*[!" + cache.NamePunctuation + "0-9A-Za-z]*"}
	for _, extension := range cache.Extensions {
		options = append(options, "--exclude=*"+extension+"/", "--include=*"+extension)
	}
	if !shallow {
		options = append(options, "--include=*/")
	}
	return append(options, "--exclude=*")
}

// Get returns one small file. scratch is a folder that it may make and write to.
func Get(ctx context.Context, n network.Network, uri, scratch string) ([]byte, error) {
	slash := strings.LastIndexByte(uri, '/') + 1
	location, ok := cache.Directory(uri[:slash])
	if !ok || !cache.IsPlainName(uri[slash:]) {
		return nil, cache.ErrUnsafeURI
	}
	if err := os.MkdirAll(scratch, 0o755); err != nil {
		return nil, err
	}
	folder, err := os.MkdirTemp(scratch, "")
	if err != nil {
		return nil, err
	}
	defer func() { _ = os.RemoveAll(folder) }() // the next run tries again
	file := filepath.Join(folder, "answer")
	options := []string{"--max-size=" + strconv.Itoa(limits.RetrievalSize), "--out-format=%l"}
	if err := run(ctx, n, options, location+uri[slash:], folder, filepath.Base(file), watch(func(int64) {})); err != nil {
		return nil, err
	}
	data, err := os.ReadFile(file)
	if err != nil {
		return nil, fmt.Errorf("the server sent no regular file of up to %s", text.Size(limits.RetrievalSize))
	}
	return data, nil
}

// run has rsync copy from a location to a name within a folder. Its options must suit rsync 2.6.9 and Apple's openrsync too.
// onLine gets each line that rsync prints, and can end it with an error.
func run(ctx context.Context, n network.Network, options []string, location, folder, name string, onLine func(string) error) error {
	program, err := exec.LookPath("rsync")
	if err != nil {
		return ErrNotInstalled
	}
	authority, rest, _ := strings.Cut(location, "/")
	relay, err := openRelay(ctx, n, authority)
	if err != nil {
		return err
	}
	defer relay.close()
	common := []string{
		"--no-motd", "--chmod=Du+rwx,Fu+rw,go+rX", "--timeout=" + strconv.Itoa(int(limits.SilenceTime.Seconds())),
	}
	operands := []string{"--", "rsync://" + relay.address() + "/" + rest, "./" + name}
	return execute(ctx, program, slices.Concat(common, options, operands), folder, onLine)
}

func execute(ctx context.Context, program string, arguments []string, folder string, onLine func(string) error) error {
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	command := exec.CommandContext(ctx, program, arguments...)
	command.Env = slices.DeleteFunc(os.Environ(), func(setting string) bool { return strings.HasPrefix(setting, "RSYNC_") })
	// The password stops a server from having rsync prompt for one, and the user name hides the real one.
	command.Env = append(command.Env, "RSYNC_PASSWORD=none", "USER=nobody", "LOGNAME=nobody", "LC_ALL=C")
	command.Dir = folder
	// An interrupt lets rsync end its own child.
	command.Cancel = func() error { return command.Process.Signal(os.Interrupt) }
	command.SysProcAttr = childAttributes()
	command.WaitDelay = 2 * time.Second
	var stderr firstBytes
	printed, out := io.Pipe()
	command.Stdout, command.Stderr = out, &stderr
	var reading sync.WaitGroup
	reading.Go(func() {
		for lines := bufio.NewScanner(printed); lines.Scan(); {
			if err := onLine(lines.Text()); err != nil {
				cancel(err)
				break
			}
		}
		_, _ = io.Copy(io.Discard, printed) // lets rsync end
	})
	err := errors.Join(command.Run(), out.Close())
	reading.Wait()
	const vanished = 24 // files were deleted while they were being sent, which the manifests will show
	switch {
	case ctx.Err() != nil:
		return context.Cause(ctx)
	case err == nil || command.ProcessState.ExitCode() == vanished:
		return nil
	}
	line, _, _ := strings.Cut(strings.TrimSpace(string(stderr)), "\n")
	return errors.New(text.Printable(cmp.Or(line, err.Error())))
}

// watch reads the size of each file that arrives, and fails once they are past the limits.
func watch(count func(int64)) func(line string) error {
	var files, total int64
	return func(line string) error {
		size, err := strconv.ParseInt(line, 10, 64) // other lines, as for deleted files, count as empty files
		size = min(max(size, 0), limits.FetchedObjectSize)
		files, total = files+1, total+size
		if err == nil {
			count(size)
		}
		if files > limits.RepositoryFiles {
			return fmt.Errorf("it has more than %s, which is past the limit", text.Count(limits.RepositoryFiles, "file"))
		}
		if total > limits.RepositorySize {
			return fmt.Errorf("it is larger than %s, which is past the limit", text.Size(limits.RepositorySize))
		}
		return nil
	}
}

// firstBytes keeps the start of a server's messages, which may never end.
type firstBytes []byte

func (f *firstBytes) Write(data []byte) (int, error) {
	const most = 300
	*f = append(*f, data[:min(len(data), most-len(*f))]...)
	return len(data), nil
}
