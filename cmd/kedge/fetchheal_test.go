package main

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/rpki-kedge/kedge/internal/limits"
	"github.com/rpki-kedge/kedge/internal/testbed/servers"
)

func TestANotificationThatIsBehind(t *testing.T) {
	l := newLiveRPKI(t)
	uni := l.world.Host(uniHost)
	notification, snapshotPath := uni.Page(servers.Notification), uni.SnapshotPath()
	uni.Handle(snapshotPath, serving(uni.Page(snapshotPath)))
	l.publish()
	for range 2 { // a current notification starts the count again
		uni.Handle(servers.Notification, nil)
		l.fetch(everyVRP)
		uni.Handle(servers.Notification, serving(notification))
		for range limits.RunsBehind {
			l.expectStatus(l.fetch(everyVRP), notifyAt(uniHost), "unchanged", "behind, at serial 1")
			l.neverAsked("snapshot")
		}
	}
	l.expectStatus(l.fetch(everyVRP), notifyAt(uniHost), "snapshot", "gone back from 2 to 1")
}

func TestAnOddFileCostsNoOtherPublisher(t *testing.T) {
	l := newLiveRPKI(t)
	for i, status := range []string{"snapshot", "deltas", "deltas"} {
		files := l.repository.Publish()
		if i < 2 {
			files[strings.ToUpper(uniHost)+"/repo/uni/b.roa"] = []byte{byte(i)}
			files[uniHost+":873/repo/uni/b.roa"] = []byte{byte(i)}
			files[uniHost+"/repo/other/large.roa"] = make([]byte, (limits.FetchedObjectSize+1)*(1-i)+1)
		}
		l.world.Host(uniHost).Publish(files)
		l.expectStatus(l.fetch(everyVRP), notifyAt(uniHost), status, "ignored")
	}
}

func TestADamagedCacheIsRepaired(t *testing.T) {
	overwrite := func(file string) error { // rsync goes by size and time
		info, err := os.Stat(file)
		must(t, err)
		must(t, os.WriteFile(file, bytes.Repeat([]byte{0}, int(info.Size())), 0o644))
		return os.Chtimes(file, info.ModTime(), info.ModTime())
	}
	for name, damage := range map[string]func(string) error{
		"a.roa": overwrite, "b.roa": os.Remove, "c.roa": overwrite, "uni.mft": overwrite, "isp.mft": os.Remove, "isp.crl": overwrite,
	} {
		t.Run(name, func(t *testing.T) {
			l := newLiveRPKI(t)
			l.fetch(everyVRP)
			must(t, damage(filepath.Join(l.cache, l.cached(name)[0])))
			if out := l.run().stdout; !strings.Contains(out, "the next run fetches it in full") {
				t.Errorf("no repair is announced in:\n%s", out)
			}
			l.fetch(everyVRP)
			if kept := l.cached("kept/"); kept != nil {
				t.Errorf("the repair left %v", kept)
			}
		})
	}
}

func TestACAsOwnFaultIsNotRepairedInEveryRun(t *testing.T) {
	l := newLiveRPKI(t)
	l.fetch(everyVRP)
	l.addFourth()
	l.publish("d.roa")
	for _, status := range []string{"deltas", "snapshot", "unchanged", "unchanged"} {
		l.expectStatus(l.fetch(everyVRP), notifyAt(registryHost), status, "")
	}
}

func TestOneRRDPFailureDoesNotLeadToRsync(t *testing.T) {
	l := newLiveRPKI(t)
	uni := l.world.Host(uniHost)
	for range 2 {
		uni.SetUp(true, true)
		l.fetch(everyVRP)
		uni.SetUp(false, true)
		if cached := l.fetch(everyVRP).repository(notifyAt(uniHost)).Cached; len(cached) != 1 {
			t.Errorf("the payloads that depend on the cache are %v", cached)
		}
		l.neverAsked("rsync://" + uniHost)
		l.expectStatus(l.fetch(everyVRP), "rsync://"+uniHost+"/repo/", "fetched", "")
	}
}

func TestRsyncComesAtOnceIfTheCacheIsNotGood(t *testing.T) {
	l := newLiveRPKI(t)
	l.fetch(everyVRP)
	must(t, os.Remove(filepath.Join(l.cache, l.cached("b.roa")[0])))
	l.world.Host(uniHost).SetUp(false, true)
	l.fetch(everyVRP)
}

func TestRsyncLearnsNoHostNoProxyAndNoLocalPath(t *testing.T) {
	l := newLiveRPKI(t)
	program, err := exec.LookPath("rsync")
	must(t, err)
	folder := t.TempDir()
	script := "#!/bin/sh\n[ \"$1\" = --daemon ] || echo \"$RSYNC_PROXY $*\" >>" + folder + "/log\nexec " + program + " \"$@\"\n"
	must(t, os.WriteFile(folder+"/rsync", []byte(script), 0o755))
	t.Setenv("PATH", folder)
	l.fetch(everyVRP)
	told, err := os.ReadFile(folder + "/log")
	must(t, err)
	for _, unwanted := range []string{"--contimeout", "rsync://" + oldHost, l.world.Proxy(), l.cache} {
		if strings.Contains(string(told), unwanted) {
			t.Errorf("%s is in %s", unwanted, told)
		}
	}
}

// The fixture has the optional records of format 1. The registry's store lacks a.roa, and its repair is due.
// The university's is at serial 2, has left out a large file, and has seen serial 1 in two runs.
// It must never be regenerated: it stands for the caches that users have.
func TestCacheOfFormatOneGoesOnHealing(t *testing.T) {
	open := func() (*liveRPKI, *servers.Host) {
		l := newLiveRPKI(t)
		l.cache = saved(t, untar(t, readFile(t, "testdata/cache-v1-healing.tar.gz")))
		return l, l.world.Host(uniHost)
	}
	l, _ := open()
	r := l.fetch(everyVRP)
	l.expectStatus(r, notifyAt(registryHost), "snapshot", "damaged or missing")
	l.expectStatus(r, notifyAt(uniHost), "snapshot", "gone back from 2 to 1")

	l, uni := open()
	for _, content := range []string{"not the stored file, so its hash cannot be checked", "small"} {
		files := l.repository.Publish()
		files[uniHost+"/repo/other/large.roa"] = []byte(content)
		uni.Publish(files)
	}
	secondDelta := regexp.MustCompile(`<delta serial="2".*`)
	uni.Handle(servers.Notification, serving(secondDelta.ReplaceAll(uni.Page(servers.Notification), nil)))
	l.expectStatus(l.fetch(everyVRP), notifyAt(uniHost), "deltas", "to serial 3")

	l, _ = open()
	l.world.Host(registryHost).SetUp(false, false)
	l.run() // uses up the repair
	l.world.Host(registryHost).SetUp(true, true)
	for at, isPlanned := range map[string]bool{"2026-01-01T00:59:00Z": false, "2026-01-01T01:00:00Z": true} {
		later := *l
		later.cache = t.TempDir()
		must(t, os.CopyFS(later.cache, os.DirFS(l.cache)))
		if strings.Contains(later.run("--at", at).stdout, "the next run fetches it in full") != isPlanned {
			t.Errorf("at %s, a repair must be planned: %t", at, isPlanned)
		}
	}
}
