package fetch

import (
	"fmt"
	"net/http"
	"strings"
	"testing"

	"github.com/rpki-kedge/kedge/core/mint"
	"github.com/rpki-kedge/kedge/internal/limits"
	"github.com/rpki-kedge/kedge/internal/testbed/servers"
)

func TestEachCALeavesAShareToOthers(t *testing.T) {
	s, registry := shares{}, newAccount(newAccount(nil))
	for member, want := range []int{563, 141, 35} {
		taken, ca := 0, newAccount(registry)
		for child := newAccount(ca); s.hasRoom(child.lineage, 1000); child = newAccount(ca) {
			s.add(child, 1)
			taken++
		}
		if taken != want {
			t.Errorf("member %d got %d repositories, want %d", member, taken, want)
		}
	}
}

func TestOneCACannotUseUpItsAnchorsRepositories(t *testing.T) {
	r := newTestRPKI(t)
	// The greedy CA is on the anchor's server, so all its children are asked before the child's own.
	greedy := r.ta.Child("greedy", "10.2.0.0/16", mint.With{Notify: "https://" + anchorHost + servers.Notification})
	const wanted = "https://" + childHost + "/late.xml"
	for i := range limits.RepositoriesPerAnchor / 2 {
		notify := fmt.Sprintf("https://%s/%d.xml", anchorHost, i)
		if i == limits.RepositoriesPerAnchor/2-1 {
			notify = wanted // to be refused, which must not hold for others
		}
		greedy.Child(fmt.Sprintf("c%04d", i), "inherit", mint.With{Notify: notify, Directory: fmt.Sprintf("%s/m%d/", anchorHost, i)})
	}
	r.child.Child("late", "10.1.3.0/24", mint.With{Notify: wanted, Directory: childHost + "/repo/late/"})
	r.ta.Manifest(nextIssue)
	r.child.Manifest(nextIssue)
	r.world.Publish(r.repository.Publish())
	r.dir = t.TempDir()
	host := r.world.Host(childHost)
	host.Handle("/late.xml", func(w http.ResponseWriter, _ *http.Request) { _, _ = w.Write(host.Page(servers.Notification)) })
	refused, status := 0, ""
	for _, repository := range r.run(2).Repositories {
		if strings.Contains(repository.Detail, "share") {
			refused++
		}
		if repository.URI == wanted {
			status += repository.Status
		}
	}
	if refused == 0 || status != "snapshot" {
		t.Errorf("%d repositories were refused, and the other CA's is %q", refused, status)
	}
}
