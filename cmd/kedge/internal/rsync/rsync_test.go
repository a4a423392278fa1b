package rsync

import (
	"context"
	"net"
	"net/netip"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/rpki-kedge/kedge/cmd/kedge/internal/network"
	"github.com/rpki-kedge/kedge/internal/limits"
)

func resolvingTo(address string) network.Network {
	return network.Network{Resolve: func(context.Context, string) ([]netip.Addr, error) {
		return []netip.Addr{netip.MustParseAddr(address)}, nil
	}}
}

func TestOnlyCheckedAddressesAreDialled(t *testing.T) {
	for address, want := range map[string][]string{"2001:db8::1": {"[2001:db8::1]:8873"}, "10.0.0.1": nil} {
		var dialled []string
		n := resolvingTo(address)
		n.Dial = func(_ context.Context, _, address string) (net.Conn, error) {
			dialled = append(dialled, address)
			return nil, net.ErrClosed
		}
		if _, err := openRelay(t.Context(), n, "rpki.example.net:8873"); err == nil || !slices.Equal(dialled, want) {
			t.Errorf("%s: got %v, after dialling %v", address, err, dialled)
		}
	}
}

func TestAnEndlessModuleIsCutOff(t *testing.T) {
	for size, want := range map[int64]struct {
		files int64
		limit string
	}{1: {limits.RepositoryFiles + 1, "files"}, 8_000_000: {537, "GiB"}} {
		var counted int64
		var err error
		for onLine := watch(func(size int64) { counted += size }); err == nil; {
			err = onLine(strconv.FormatInt(size, 10))
		}
		if counted != size*want.files || !strings.Contains(err.Error(), want.limit) {
			t.Errorf("got %v after %d bytes, want the limit in %s", err, counted, want.limit)
		}
	}
}
