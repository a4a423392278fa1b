package main

import (
	"io/fs"
	"os"
	"os/exec"
	"time"

	"github.com/rpki-kedge/kedge/internal/explain/pack"
	"github.com/rpki-kedge/kedge/internal/testbed/servers"
	"github.com/rpki-kedge/kedge/internal/testbed/workload"
)

// fetchFigures are those of a run with an empty cache, and of the next.
type fetchFigures struct{ cold, unchanged figure }

func (b bench) fetching() {
	in := b.workload()
	world := b.publish(in)
	others := b.layOut(in)
	var client, ours fetchFigures
	for range b.runs {
		theirCache, ourCache := b.TempDir(), b.TempDir()
		b.openToAll(theirCache)
		want := others.rpkiClientFetch(&client.cold, world, theirCache)
		b.same("a cold fetch", b.fetch(&ours.cold, world, in, ourCache), want)
		b.same("rpki-client's second run", others.rpkiClientFetch(&client.unchanged, world, theirCache), want)
		b.same("a second fetch", b.fetch(&ours.unchanged, world, in, ourCache), want)
	}
	heading(at(b.files)+", over RRDP on loopback", "rpki-client")
	client.cold.print("rpki-client, cold", &client.cold, noTarget)
	ours.cold.print("`kedge fetch`, cold", &client.cold, ratioOf(0.45))
	client.unchanged.print("rpki-client, nothing changed", &client.unchanged, noTarget)
	ours.unchanged.print("`kedge fetch`, nothing changed", &client.unchanged, ratioOf(0.2))
}

func (b bench) fetchingAtScale() {
	if b.scale == 0 {
		return
	}
	in := b.inputs(request{files: b.files * b.scale})
	world, cache, want := b.publish(in), b.TempDir(), b.validate(&figure{}, in.folder())
	var ours fetchFigures
	b.same("a cold fetch", b.fetch(&ours.cold, world, in, cache), want)
	for range b.runs {
		b.same("a later fetch", b.fetch(&ours.unchanged, world, in, cache), want)
	}
	heading(at(b.files*b.scale)+", over RRDP on loopback", "the cold fetch")
	ours.cold.print("`kedge fetch`, cold, once", &ours.cold, noTarget)
	ours.unchanged.print("`kedge fetch`, nothing changed", &ours.cold, both(within(time.Minute), memoryOf(1000)))
}

func (r *run) publish(in inputs) *servers.World {
	world, err := servers.Start(workload.Hosts()...)
	r.must(err)
	r.Cleanup(func() { _ = world.Close() }) // nothing is left to measure
	files := pack.Files{}
	r.must(fs.WalkDir(os.DirFS(in.folder()), ".", func(name string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() {
			files[name] = r.read(in.folder() + "/" + name)
		}
		return err
	}))
	world.Publish(files)
	return world
}

// timedAgainst lets the command reach the World and nothing else.
func (r *run) timedAgainst(f *figure, world *servers.World, command *exec.Cmd) []byte {
	command.Env = world.Environment()
	return r.timed(f, command)
}

func (r *run) fetch(f *figure, world *servers.World, in inputs, cache string) []byte {
	args := []string{"fetch", "--cache", cache, "--format", "csv"}
	for _, tal := range r.tals(in) {
		args = append(args, "--tal", tal)
	}
	return r.timedAgainst(f, world, exec.Command(kedge, args...))
}

func (o others) rpkiClientFetch(f *figure, world *servers.World, cache string) []byte {
	o.timedAgainst(f, world, o.rpkiClientCommand("-d", cache))
	f.peak = 0 // it would be this process's, with its servers
	return o.read(o.root + "/out/csv")
}
