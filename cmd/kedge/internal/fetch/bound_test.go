package fetch

import (
	"fmt"
	"net/http"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/rpki-kedge/kedge/core/resources"
	"github.com/rpki-kedge/kedge/internal/explain/pack"
	"github.com/rpki-kedge/kedge/internal/testbed/servers"
)

func TestAFullCacheLosesItsLargestRepository(t *testing.T) {
	r := newTestRPKI(t)
	r.ta.ROA("own.roa", 3, "10.3.0.0/16")
	r.ta.Manifest(nextIssue)
	files := r.repository.Publish()
	files[childHost+"/repo/junk.roa"] = make([]byte, 2<<20)
	r.world.Publish(files)
	r.config.MaxCache = 3 << 20
	r.run(3)

	r.config.MaxCache = 1 << 20
	isEvicted := func(repository *Repository) bool {
		return strings.Contains(repository.URI, childHost) && strings.Contains(repository.Detail, "--max-cache")
	}
	if !slices.ContainsFunc(r.run(1).Repositories, isEvicted) {
		t.Error("the report does not say why the child's files are gone")
	}
	r.expectChildFiles("latest/")

	r.world.Publish(r.repository.Publish())
	r.run(3)
}

func TestATransferThatOutgrowsTheCacheIsStopped(t *testing.T) {
	r := newTestRPKI(t)
	r.config.MaxCache = 1 << 20
	host := r.world.Host(childHost)
	host.NewSession()
	r.world.Publish(r.repository.Publish())
	host.Handle(host.SnapshotPath(), func(w http.ResponseWriter, _ *http.Request) {
		start, _, _ := strings.Cut(string(host.Page(host.SnapshotPath())), "\n")
		_, err := fmt.Fprint(w, start)
		for i := 0; err == nil; i++ {
			_, err = fmt.Fprintf(w, `<publish uri="rsync://h/m/%d.roa">%s</publish>`, i, strings.Repeat("A", 40_000))
		}
	})
	isStopped := func(repository *Repository) bool {
		return strings.Contains(repository.Detail, "stopped, as its CA took the most")
	}
	if !slices.ContainsFunc(r.run(2).Repositories, isStopped) {
		t.Error("the endless snapshot was not stopped for its size")
	}
	r.expectChildFiles("latest/", childFiles...)
}

func TestANarrowRunBoundsTheCacheToo(t *testing.T) {
	r := newTestRPKI(t)
	const unread = "latest/.rsync/old.example.com/repo/a.roa"
	must(t, pack.Folder(r.dir, pack.Files{unread: make([]byte, 2<<20)}))
	prefix, err := resources.ParseRange("10.1.0.0/16")
	must(t, err)
	for _, mebibytes := range []int64{3, 1} {
		r.config.Focus, r.config.MaxCache = &Focus{}, mebibytes<<20
		r.config.Focus.AddResources(prefix)
		r.run(2)
		if _, err := os.Stat(r.config.Cache.Path(unread)); (err == nil) != (mebibytes == 3) {
			t.Errorf("with %d MiB, the file of 2 MiB gives %v", mebibytes, err)
		}
	}
}

func TestTheCAThatTakesTheMostLoses(t *testing.T) {
	for _, measure := range []int{inBytes, inFiles} {
		l := &ledger{limit: amount{1000, 1000}}
		registry := newAccount(newAccount(nil))
		greedy := newAccount(registry)
		take := func(a *account, size int64) *claim {
			c := l.open(askedBy(a), nil)
			l.add(c, measure, size)
			return c
		}
		named := take(greedy, 100) // the greedy CA names another's repository first
		named.askers.add(newAccount(registry))
		for range 90 { // each is smaller than any other CA's
			take(newAccount(greedy), 10)
		}
		others := []*claim{named, take(registry, 200), take(newAccount(registry), 50), take(newAccount(nil), 200)}
		if slices.ContainsFunc(others, func(c *claim) bool { return c.isLost }) || l.total[measure] != 1000 {
			t.Errorf("another CA has lost, or the total is wrong: %d", l.total[measure])
		}
	}
}

func TestFilesPastTheLimitAreNeverLoaded(t *testing.T) {
	fetched := newTestRPKI(t)
	r := &run{config: fetched.config, bound: newBound(0)}
	r.bound.limit[inFiles] = 6
	for _, host := range []string{childHost, anchorHost} { // with four files and three
		r.queue(r.config.Cache.RRDP("https://"+host+servers.Notification), askedBy(newAccount(nil)))
	}
	_, err := r.evictLosers()
	must(t, err)
	if len(r.toLoad) != 3 {
		t.Errorf("%d files are queued, want those of the smaller store, which came last", len(r.toLoad))
	}
	fetched.expectChildFiles("latest/")
}

func TestARepositoryLostByOneCAIsFetchedForAnother(t *testing.T) {
	first, second := newAccount(nil), newAccount(nil)
	const uri = "https://" + childHost + servers.Notification
	evicted := &Repository{askers: askedBy(first), isEvicted: true}
	r := &run{repositories: map[string]*Repository{uri: evicted}}
	if r.askAgain(uri, newAccount(first)) != evicted || r.askAgain(uri, second) != nil || r.askAgain(uri, second) != evicted {
		t.Error("only a new CA, and only once, may have it fetched again")
	}
}

func TestSkipHoldsForRedirects(t *testing.T) {
	r := newTestRPKI(t)
	r.config.Skip = SkipList{childHost}
	for _, host := range []string{childHost, "\uff43" + childHost[1:]} { // a wide letter, which package http makes plain
		redirect := http.RedirectHandler("https://"+host+"/ta.cer", http.StatusFound)
		r.world.Host(anchorHost).Handle(strings.TrimPrefix(r.ta.Path, anchorHost), redirect.ServeHTTP)
		r.world.Requests()
		r.run(2)
		if asked := strings.Join(r.world.Requests(), " "); strings.Contains(asked, childHost) || !strings.Contains(asked, r.ta.Path) {
			t.Errorf("the requests are %s", asked)
		}
	}
}
