package lab

// The actions in this file are about the small Internet.

import (
	"cmp"
	"errors"
	"fmt"
	"net/netip"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/rpki-kedge/kedge/core/routes"
	"github.com/rpki-kedge/kedge/core/validate"
	"github.com/rpki-kedge/kedge/internal/explain/ask"
	"github.com/rpki-kedge/kedge/web/internal/internet"
)

// firstNetwork has the ASes of the lab's CAs and of its first announcements.
const firstNetwork = `
as AS64500 label=transit
as AS64501 label=transit
as AS64496 label=ISP provider=AS64500
as AS64502 label=regional provider=AS64500
as AS64503 label=hosting provider=AS64501
as AS64497 label=customer provider=AS64496
as AS64510 label=university provider=AS64502
as AS64511 label=attacker provider=AS64503
peer AS64500 AS64501
provider AS64501 AS64502
provider AS64502 AS64497
packet AS64510 192.0.2.129
`

func (l *Lab) buildFirstNetwork() error {
	for _, s := range statementsOf(firstNetwork) {
		a, err := actionOf(s)
		if err == nil {
			_, err = l.apply(a)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// Routing spreads the announcements, with the VRPs and ASPAs of the report on view in every router.
func (l *Lab) Routing(report *validate.Report) *internet.Routing {
	if l.routedWith == report {
		return l.routing
	}
	var announced []internet.Announcement
	for _, a := range l.announced {
		announced = append(announced, a.InBGP())
	}
	l.routing, l.routedWith = internet.Spread(l.Network, announced, routes.FromReport(report)), report
	return l.routing
}

// InBGP is the announcement as the network has it.
func (a Announced) InBGP() internet.Announcement {
	return internet.Announcement{Prefix: a.Prefix, Origin: a.Origin, Sender: a.From}
}

// join makes a route's origin a customer of the first AS, and has the packet go to the route.
// If the network is full, the origin stays outside, and the picture says so.
func (l *Lab) join(r routes.Route) {
	others := l.Network.ASes()
	if len(others) == 0 {
		return
	}
	if _, isThere := l.Network.Find(r.Origin); !isThere {
		_, _ = l.doAS(Action{"number": fmt.Sprint(r.Origin), "label": OwnCA, "provider": fmt.Sprint(others[0].Number)})
	}
	if l.Packet.To.IsValid() {
		l.Packet.To = r.Prefix.Addr()
	}
}

// doAS adds an AS, or gives one another label or one more provider.
func (l *Lab) doAS(a Action) (string, error) {
	const longestLabel = 24
	number, err := a.asNumber("number")
	if err != nil {
		return "", err
	}
	if utf8.RuneCountInString(a["label"]) > longestLabel {
		return "", a.mistake("label", fmt.Errorf("a label has at most %d characters", longestLabel))
	}
	network := l.Network
	as, wasThere := network.Find(number)
	as.Number, as.Label = number, cmp.Or(a["label"], as.Label)
	if err := network.Set(as); err != nil {
		return "", a.mistake("number", err)
	}
	if a["provider"] != "" {
		provider, err := l.member(a, "provider")
		if err != nil {
			return "", err
		}
		if err := network.Connect(internet.Link{A: provider.Number, B: number}); err != nil {
			return "", a.mistake("provider", err)
		}
	}
	l.Network = network
	if wasThere {
		return fmt.Sprintf("Changed AS%d", number), nil
	}
	return fmt.Sprintf("Added AS%d to the network", number), nil
}

// member returns the AS of the network that a field names.
func (l *Lab) member(a Action, field string) (internet.AS, error) {
	number, err := a.asNumber(field)
	if err != nil {
		return internet.AS{}, err
	}
	as, isThere := l.Network.Find(number)
	if !isThere {
		return as, a.mistake(field, fmt.Errorf("AS%d is not in the network", number))
	}
	return as, nil
}

// ends reads the two ends of a link.
func (l *Lab) ends(a Action, first, second string) (internet.Link, error) {
	one, errOne := l.member(a, first)
	other, errOther := l.member(a, second)
	return internet.Link{A: one.Number, B: other.Number}, cmp.Or(errOne, errOther)
}

func (l *Lab) doProvider(a Action) (string, error) {
	link, err := l.ends(a, "provider", "customer")
	if err != nil {
		return "", err
	}
	return fmt.Sprintf("AS%d is now a provider of AS%d", link.A, link.B), l.Network.Connect(link)
}

func (l *Lab) doPeer(a Action) (string, error) {
	link, err := l.ends(a, "as", "other")
	if err != nil {
		return "", err
	}
	link.ArePeers = true
	return fmt.Sprintf("AS%d and AS%d are now peers", link.A, link.B), l.Network.Connect(link)
}

func (l *Lab) doUnlink(a Action) (string, error) {
	link, err := l.ends(a, "as", "other")
	if err != nil {
		return "", err
	}
	if !l.Network.Disconnect(link.A, link.B) {
		return "", fmt.Errorf("AS%d and AS%d are not neighbours", link.A, link.B)
	}
	return fmt.Sprintf("AS%d and AS%d are no longer neighbours", link.A, link.B), nil
}

func (l *Lab) doFilter(a Action) (string, error) {
	as, err := l.member(a, "as")
	if err != nil {
		return "", err
	}
	drops := strings.ToLower(a["drops"])
	done, known := map[string]string{
		"nothing": "AS%d now drops nothing",
		"origins": "AS%d now drops invalid origins",
		"paths":   "AS%d now drops invalid paths",
		"both":    "AS%d now drops invalid origins and paths",
	}[drops]
	if !known {
		return "", a.mistake("drops", errors.New("it must be origins, paths, both or nothing"))
	}
	as.DropsOrigins, as.DropsPaths = drops == "origins" || drops == "both", drops == "paths" || drops == "both"
	return fmt.Sprintf(done, as.Number), l.Network.Set(as)
}

func (l *Lab) doLeak(a Action) (string, error) { return l.setLeak(a, true, "AS%d now leaks routes") }

func (l *Lab) doStopLeak(a Action) (string, error) {
	return l.setLeak(a, false, "AS%d no longer leaks routes")
}

func (l *Lab) setLeak(a Action, leaks bool, done string) (string, error) {
	as, err := l.member(a, "as")
	if err != nil {
		return "", err
	}
	as.Leaks = leaks
	return fmt.Sprintf(done, as.Number), l.Network.Set(as)
}

func (l *Lab) doPacket(a Action) (string, error) {
	from, errFrom := l.member(a, "from")
	to, errTo := a.address()
	if err := cmp.Or(errFrom, errTo); err != nil {
		return "", err
	}
	l.Packet = internet.Packet{From: from.Number, To: to}
	return fmt.Sprintf("Sent a packet from AS%d to %v", from.Number, to), nil
}

func (a Action) address() (netip.Addr, error) {
	q, err := ask.ParseRoute(a["address"], "AS0") // any origin will do
	if err != nil || q.Kind != ask.AboutRoute || !q.Routes[0].Prefix.IsSingleIP() {
		return netip.Addr{}, a.mistake("address", errors.New("one IP address is needed, such as 192.0.2.1"))
	}
	return q.Routes[0].Prefix.Addr(), nil
}

// Unheard returns the ASes that announce something but are not in the network.
func (l *Lab) Unheard() (senders []uint32) {
	for _, a := range l.announced {
		if _, isThere := l.Network.Find(a.From); !isThere && !slices.Contains(senders, a.From) {
			senders = append(senders, a.From)
		}
	}
	return senders
}
