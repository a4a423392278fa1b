package main

import (
	"fmt"
	"time"

	"github.com/rpki-kedge/kedge/internal/text"
)

func at(files int) string { return "At " + text.Count(files, "file") }

func (b bench) validating() {
	in := b.workload()
	others := b.layOut(in)
	var client, fort, command figure
	var inPage pageFigures
	for range b.runs { // in turns, so that a slow spell of the machine falls on all alike
		want := others.rpkiClient(&client)
		b.same("FORT", others.fort(&fort), want)
		b.same("the command", b.validate(&command, in.folder()), want)
		b.same("the page", b.page.measure(in, &inPage), want)
	}
	heading(at(b.files), "rpki-client")
	client.print("rpki-client", &client, noTarget)
	fort.print("FORT", &client, noTarget)
	command.print("The command, folder to CSV", &client, ratioOf(0.25))
	inPage.drop.print("The page, from the drop of a .tgz", &client, ratioOf(0.55))
	inPage.clock.print("The page, after a change of clock", &client, ratioOf(0.075))
	inPage.editing.print("The page, after an edit of constraints", &client, ratioOf(0.075))
	inPage.constraints.print("The page, after a drop of constraints", &client, ratioOf(0.075))
	atOnce := within(100 * time.Millisecond)
	inPage.route.print("The page, a question about a route", &client, atOnce)
	inPage.as.print("The page, a question about an AS", &client, atOnce)
	inPage.uri.print("The page, a question about a URI", &client, atOnce)
	inPage.key.print("The page, a question about a key", &client, atOnce)
	inPage.name.print("The page, a question about a name", &client, atOnce)
	inPage.list.print("The page, a list of 10,000 routes", &client, within(time.Second))
	engine, all := inPage.engineTime.median(), inPage.processorTime.median()
	fmt.Printf("\nThe drop takes %.1f s of processor time, of which the engine's one thread takes %.1f s: a serial share of %.0f%%.\n",
		all, engine, 100*engine/all)
}

func (b bench) otherForms() {
	in := b.workload()
	forms := []struct {
		name          string
		files         []string
		command, page figure
	}{
		{name: ".tgz", files: []string{in.tgz()}},
		{name: ".tar.xz", files: []string{in.xz()}},
		{name: fmt.Sprintf(".tar.zst of %d nodes", initstateNodes), files: append(b.tals(in), in.initstate())},
	}
	var commandDiff, pageDiff figure
	want := b.validate(&figure{}, in.folder())
	for range b.runs {
		for i := range forms {
			form := &forms[i]
			b.same("the command, from "+form.name, b.validate(&form.command, form.files...), want)
			b.same("the page, from "+form.name, b.page.validate(&form.page, form.files...), want)
		}
		b.diff(&commandDiff, in.tgz(), in.nextDay())
		b.page.diff(&pageDiff, in.tgz(), in.nextDay())
	}
	heading(at(b.files), "its own .tgz")
	for _, form := range forms {
		form.command.print("The command, "+form.name, &forms[0].command, noTarget)
	}
	commandDiff.print("The command, a diff of two .tgz", &forms[0].command, noTarget)
	for _, form := range forms[1:] {
		form.page.print("The page, "+form.name, &forms[0].page, noTarget)
	}
	pageDiff.print("The page, a diff of two .tgz", &forms[0].page, noTarget)
}

func (b bench) atScale() {
	if b.scale == 0 {
		return
	}
	files := b.files * b.scale
	small, large, further := b.workload(), b.inputs(request{files: files}), b.inputs(request{files: files / 2, after: files})
	var smallCommand, smallPage, command, page, grown figure
	for range b.runs {
		b.same("the page", b.page.validate(&smallPage, small.tgz()), b.validate(&smallCommand, small.folder()))
		b.same("the page", b.page.validate(&page, large.tgz()), b.validate(&command, large.folder()))
	}
	b.same("the page", b.page.validate(&grown, large.tgz(), further.tgz()), b.validate(&figure{}, large.tgz(), further.tgz()))
	heading(at(files), "its own time at "+text.Count(b.files, "file"))
	command.print("The command, folder to CSV", &smallCommand, memoryOf(1000))
	page.print("The page, from the drop of a .tgz", &smallPage, memoryOf(1600))
	grown.print("The page, "+text.Count(files+files/2, "file")+", once", &smallPage, noTarget)
}

func (b bench) starting() {
	var cold, spanish figure
	for range b.runs {
		b.page.coldStart(&cold, "en", "wins because")
		b.page.coldStart(&spanish, "es", "gana por")
	}
	const goal = 2500 * time.Millisecond
	fmt.Printf("\nFrom an empty cache to the example's result, at 10 Mbit/s and 50 ms, takes %.2f s (%.2f to %.2f s; target %s).\n",
		cold.median(), cold.times[0].Seconds(), cold.times[len(cold.times)-1].Seconds(), within(goal)(&cold, 0))
	fmt.Printf("In Spanish it takes %.2f s (target %s).\n", spanish.median(), within(goal)(&spanish, 0))
	median, slowest := b.page.workshop()
	fmt.Printf("In the example, a change of clock shows in %d ms (median), and %d ms at worst.\n",
		median.Milliseconds(), slowest.Milliseconds())
}
