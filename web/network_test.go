package web

import (
	"fmt"
	"strings"
	"testing"

	"github.com/rpki-kedge/kedge/internal/explain/pack"
)

func TestTheLabsNetworkFollowsItsControls(t *testing.T) {
	tab := newTab(t)
	tab.visit("#/lab")
	tab.submit("announce", "prefix", "192.0.2.128/26", "origin", "AS64511")
	tab.shows("A packet from AS64510 to 192.0.2.129 reaches AS64511.")
	tab.do("lab", "filter", "AS64503 origins")
	tab.do("lab", "filter", "AS64501 both")
	tab.shows("reaches AS64497.", "AS64501 hears no path that an ASPA makes invalid")
	tab.submit("packet", "from", "AS64511", "address", "10.0.0.1")
	tab.reloaded().shows("A packet from AS64511 to 10.0.0.1 is lost, because AS64511 has no route.")

	tab.submit("announce", "prefix", "10.0.0.0/8", "origin", "AS64505")
	tab.shows("AS64505 is not in the network, so nobody hears its announcements.")
	tab.submit("as", "number", "AS64505", "label", "<b>", "provider", "AS64502")
	tab.shows("reaches AS64505.", "<b>")
	tab.submit("own", "prefix", "2001:db8:1::/48", "origin", "AS65551")
	tab.shows("A packet from AS64511 to 2001:db8:1:: reaches AS65551.")
	tab.submit("own", "prefix", "172.16.0.0/12", "origin", "AS65550")
	tab.shows("AS65550 is not in the network")
}

func TestTheDownloadedLabGivesTheSamePayloadsWithItsRouters(t *testing.T) {
	tab := newTab(t)
	tab.visit("#/lab")
	tab.do("lab", "filter", "AS64503 both")
	other := newTab(t)
	other.drop(pack.Files{"kedge-lab.zip": tab.download("download-zip")})
	same(t, "the VRPs", other.report().ROAs, tab.report().ROAs)
	other.shows("No problems")
}

const threeASes = `kedge-lesson 1
step Three
anchor root 192.0.2.0/24
as AS1
as AS2 provider=AS1
as AS3 provider=AS2
announce 192.0.2.0/24 AS3
picture network
`

func TestAMistakeInANetworkNamesItsLine(t *testing.T) {
	for line, cause := range map[string]string{
		"as AS0":              "AS0 is reserved",
		"as AS4 provider=AS9": "AS9 is not in the network",
		"as AS4 label=" + strings.Repeat("x", 25): "at most 24 characters",
		"provider AS3 AS1":                        "because it is below that AS",
		"peer AS1 AS1":                            "its own neighbour",
		"unlink AS1 AS3":                          "are not neighbours",
		"filter AS1 all":                          "origins, paths, both or nothing",
		"leak":                                    "AS number is needed",
		"packet AS1 192.0.2.0/24":                 "one IP address is needed",
		"expect path AS1 192.0.2.0/24":            "at least one AS number",
		"expect reaches AS1 192.0.2.1 anyone":     "AS number is needed",
	} {
		tab := newTab(t)
		tab.drop(pack.Files{"mine.txt": []byte(threeASes + line)})
		tab.shows("line 9", cause)
	}
}

func TestConditionsAboutTheNetwork(t *testing.T) {
	for condition, holds := range map[string]bool{
		"reaches AS1 192.0.2.1 AS3":       true,
		"reaches AS1 192.0.2.1 AS2":       false,
		"reaches AS1 192.0.2.1 nobody":    false,
		"reaches AS1 198.51.100.1 nobody": true,
		"reaches AS1 198.51.100.1 AS1":    false,
		"reaches AS9 192.0.2.1 nobody":    false,
		"passes AS1 192.0.2.1 AS2":        true,
		"passes AS2 192.0.2.1 AS1":        false,
		"path AS1 192.0.2.0/24 2 3":       true,
		"path AS1 192.0.2.0/24 3 2":       false,
		"path AS1 192.0.2.0/24 none":      false,
		"path AS1 192.0.2.0/25 none":      true,
		"drops AS2 192.0.2.0/24 AS3":      false,
	} {
		tab := newTab(t)
		tab.drop(pack.Files{"mine.txt": fmt.Appendf(nil, "%sexplain As expected.\nexpect %s", threeASes, condition)})
		tab.shows("AS3")
		same(t, condition, strings.Contains(tab.text(), "As expected."), holds)
	}
}

func TestARouterIsHiddenUntilTheAnswerIsRevealed(t *testing.T) {
	tab := newTab(t)
	tab.visit("#/lesson/hijack/2?as=64501")
	same(t, "the router is shown", strings.Contains(tab.frame.HTML, `id="router"`), false)
	tab.do("guess", "0", "")
	tab.shows("The routes of AS64501", "Best route. Customers come before peers")
}
