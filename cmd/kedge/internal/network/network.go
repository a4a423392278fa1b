// Package network makes the connections of kedge fetch and kedge validate --retrieve. It refuses
// private addresses unless AllowPrivate is set, and waits no longer than the limits allow.
package network

import (
	"context"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"net"
	"net/http"
	"net/netip"
	"net/url"
	"os"
	"slices"
	"strings"
	"unicode"

	"github.com/rpki-kedge/kedge/internal/limits"
)

// A Network is everything that fetching needs from the system.
type Network struct {
	// AllowPrivate lets hosts be at loopback and private addresses.
	AllowPrivate bool
	// Refuse, if set, says why a host must not be contacted, or returns nil. It is asked about redirects too.
	Refuse func(host string) error
	// Proxy returns the proxy for an HTTPS request, or nil. RsyncProxy is "[user:password@]host:port", or "".
	Proxy      func(*http.Request) (*url.URL, error)
	RsyncProxy string
	// Roots are the TLS authorities to trust. Nil stands for the system's.
	Roots   *x509.CertPool
	Resolve func(ctx context.Context, host string) ([]netip.Addr, error)
	Dial    func(ctx context.Context, network, address string) (net.Conn, error)
}

// FromEnvironment reads HTTPS_PROXY, RSYNC_PROXY and SSL_CERT_FILE.
func FromEnvironment() (Network, error) {
	n := Network{
		Proxy: http.ProxyFromEnvironment, RsyncProxy: os.Getenv("RSYNC_PROXY"),
		Dial: (&net.Dialer{Timeout: limits.ConnectTime}).DialContext,
		Resolve: func(ctx context.Context, host string) ([]netip.Addr, error) {
			return net.DefaultResolver.LookupNetIP(ctx, "ip", host)
		},
	}
	if file := os.Getenv("SSL_CERT_FILE"); file != "" { // Go itself reads it on some systems only
		data, err := os.ReadFile(file)
		if err != nil {
			return n, fmt.Errorf("SSL_CERT_FILE: %w", err)
		}
		n.Roots = x509.NewCertPool()
		if !n.Roots.AppendCertsFromPEM(data) {
			return n, fmt.Errorf("SSL_CERT_FILE: %s holds no certificate in PEM", file)
		}
	}
	return n, nil
}

// notPublic has the ranges that netip does not know of, and those of IPv6 that wrap an IPv4 address.
var notPublic = []netip.Prefix{
	netip.MustParsePrefix("0.0.0.0/8"), netip.MustParsePrefix("100.64.0.0/10"), netip.MustParsePrefix("192.0.0.0/24"),
	netip.MustParsePrefix("198.18.0.0/15"), netip.MustParsePrefix("240.0.0.0/4"),
	netip.MustParsePrefix("::/96"), netip.MustParsePrefix("64:ff9b:1::/48"), netip.MustParsePrefix("2002::/16"),
	netip.MustParsePrefix("fec0::/10"),
}

var nat64 = netip.MustParsePrefix("64:ff9b::/96")

func isPublic(address netip.Addr) bool {
	address = address.Unmap().WithZone("")
	if nat64.Contains(address) {
		octets := address.As16()
		address = netip.AddrFrom4([4]byte(octets[12:]))
	}
	isListed := slices.ContainsFunc(notPublic, func(p netip.Prefix) bool { return p.Contains(address) })
	return address.IsGlobalUnicast() && !address.IsPrivate() && !isListed
}

func refuse(host, why string) error {
	return fmt.Errorf("%s %s; use --allow-private to allow this", host, why)
}

// CheckName refuses a host by its name alone, as when that shows that it is private. Behind a proxy, no other check is possible.
func (n Network) CheckName(host string) error {
	if strings.ContainsFunc(host, func(r rune) bool { return r > unicode.MaxASCII }) { // package http would turn it into another name
		return errors.New("its host has letters that are not ASCII")
	}
	if n.Refuse != nil {
		if err := n.Refuse(host); err != nil {
			return err
		}
	}
	if n.AllowPrivate {
		return nil
	}
	if address, err := netip.ParseAddr(host); err == nil {
		if !isPublic(address) {
			return refuse(host, "is a loopback or private address")
		}
		return nil
	}
	name := strings.ToLower(strings.TrimSuffix(host, "."))
	last := name[strings.LastIndexByte(name, '.')+1:]
	switch {
	case last == "localhost":
		return refuse(host, "is this machine")
	case last == "" || last[0] >= '0' && last[0] <= '9': // resolvers read 127.1 and 0x7f000001 as addresses
		return refuse(host, "is an address in an unusual form")
	case last == name:
		return refuse(host, "is a local name, without a dot")
	}
	return nil
}

// Addresses resolves a host, and refuses it if any of its addresses is private.
// Callers connect to these, so that a second answer cannot lead elsewhere. IPv4 and IPv6 take turns.
func (n Network) Addresses(ctx context.Context, host string) ([]netip.Addr, error) {
	if err := n.CheckName(host); err != nil {
		return nil, err
	}
	if address, err := netip.ParseAddr(host); err == nil {
		return []netip.Addr{address}, nil
	}
	addresses, err := n.Resolve(ctx, host)
	if err != nil {
		return nil, err
	}
	var v4, v6 []netip.Addr
	for _, address := range addresses {
		switch address = address.Unmap(); {
		case !n.AllowPrivate && !isPublic(address):
			return nil, refuse(host, "resolves to the loopback or private address "+address.String())
		case address.Is4():
			v4 = append(v4, address)
		default:
			v6 = append(v6, address)
		}
	}
	if len(addresses) == 0 {
		return nil, fmt.Errorf("%s has no address", host)
	}
	const maxPerFamily = 2
	var inTurn []netip.Addr
	for i := range maxPerFamily {
		for _, family := range [...][]netip.Addr{v4, v6} {
			if i < len(family) {
				inTurn = append(inTurn, family[i])
			}
		}
	}
	return inTurn, nil
}

// A router sends each request through the proxy, which may be private, or else straight to a checked address.
type router struct {
	network         Network
	direct, proxied *http.Transport
}

func newRouter(n Network) router {
	transport := func() *http.Transport {
		return &http.Transport{
			TLSClientConfig:     &tls.Config{RootCAs: n.Roots, MinVersion: tls.VersionTLS12},
			TLSHandshakeTimeout: limits.ConnectTime, IdleConnTimeout: limits.SilenceTime, MaxResponseHeaderBytes: 64 << 10,
		}
	}
	r := router{network: n, direct: transport(), proxied: transport()}
	r.direct.DialContext = n.dialChecked
	r.proxied.DialContext, r.proxied.Proxy = n.Dial, n.Proxy
	return r
}

func (r router) RoundTrip(request *http.Request) (*http.Response, error) {
	if !isPlainHTTPS(request.URL) {
		return nil, errors.New("it is not an HTTPS URI, or it has a user name")
	}
	if err := r.network.CheckName(request.URL.Hostname()); err != nil {
		return nil, err
	}
	proxy, err := r.network.Proxy(request)
	if err != nil {
		return nil, err
	}
	if proxy != nil {
		return r.proxied.RoundTrip(request)
	}
	return r.direct.RoundTrip(request)
}
