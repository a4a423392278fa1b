package main

import (
	"fmt"
	"slices"
	"time"
)

// A figure is the times of several runs, and the most memory that any took.
type figure struct {
	times []time.Duration
	peak  int64
}

func (f *figure) add(elapsed time.Duration, memory int64) {
	f.times, f.peak = append(f.times, elapsed), max(f.peak, memory)
	slices.Sort(f.times)
}

func (f *figure) median() float64 { return f.times[len(f.times)/2].Seconds() }

// A target says whether a figure is good enough, given its ratio to the table's base.
type target func(f *figure, ratio float64) string

func verdict(goal any, isMet bool) string {
	if isMet {
		return fmt.Sprint(goal, ": met")
	}
	return fmt.Sprint(goal, ": MISSED")
}

func noTarget(*figure, float64) string { return "" }

func ratioOf(most float64) target {
	return func(_ *figure, ratio float64) string { return verdict(most, ratio <= most) }
}

func within(most time.Duration) target {
	return func(f *figure, _ float64) string { return verdict(most, f.median() <= most.Seconds()) }
}

func memoryOf(megabytes int64) target {
	return func(f *figure, _ float64) string {
		return verdict(fmt.Sprint(megabytes, " MB"), f.peak <= megabytes*1e6)
	}
}

func both(first, second target) target {
	return func(f *figure, ratio float64) string { return first(f, ratio) + "; " + second(f, ratio) }
}

func heading(subject, base string) {
	fmt.Printf("\n| %s | Median | Range | Ratio to %s | Target | Peak memory |\n|---|---|---|---|---|---|\n", subject, base)
}

func (f *figure) print(name string, base *figure, goal target) {
	memory, ratio := "", f.median()/base.median()
	if f.peak > 0 {
		memory = fmt.Sprintf("%d MB", f.peak/1e6)
	}
	fmt.Printf("| %s | %.2f s | %.2f to %.2f s | %.3f | %s | %s |\n",
		name, f.median(), f.times[0].Seconds(), f.times[len(f.times)-1].Seconds(), ratio, goal(f, ratio), memory)
}
