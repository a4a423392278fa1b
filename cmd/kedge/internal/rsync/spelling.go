package rsync

import (
	"context"
	"fmt"
	"os"
	"path"
	"strings"

	"github.com/rpki-kedge/kedge/cmd/kedge/internal/cache"
	"github.com/rpki-kedge/kedge/cmd/kedge/internal/network"
	"github.com/rpki-kedge/kedge/internal/limits"
	"github.com/rpki-kedge/kedge/internal/text"
)

// findClashes lists a directory, and returns a pattern on a line for each name that the disk cannot hold or would mistake for another.
// Without them, one publisher's folder "CA" would replace the files in another's "ca".
func findClashes(ctx context.Context, n network.Network, filters []string, location string, store cache.Store) ([]byte, error) {
	empty := store.Incoming() // a dry run names only what the folder lacks
	if err := os.MkdirAll(empty, 0o755); err != nil {
		return nil, err
	}
	c := clashes{spellings: store.Spellings(), excluded: map[string]bool{}}
	options := append([]string{"--recursive", "--dry-run", "--out-format=%n"}, filters...)
	err := run(ctx, n, options, location, empty, "", c.take)
	return c.patterns, err
}

type clashes struct {
	spellings cache.Spellings
	excluded  map[string]bool
	names     int
	patterns  []byte
}

// take is given each name, a folder before what is in it.
func (c *clashes) take(line string) error {
	c.names++
	if c.names > limits.RepositoryFiles {
		return fmt.Errorf("it has more than %s, which is past the limit", text.Count(limits.RepositoryFiles, "file"))
	}
	name := strings.TrimSuffix(line, "/")
	switch {
	case !cache.IsPlainName(path.Base(name)): // a message, as the filters leave no such file
	case c.excluded[path.Dir(name)]:
		c.excluded[name] = true
	case !cache.IsLegal(name) || !c.spellings.Claim(name):
		c.excluded[name] = true
		c.patterns = fmt.Appendf(c.patterns, "/%s\n", name)
	}
	return nil
}
