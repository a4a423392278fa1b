package main

import (
	"os"
	"runtime/debug"
)

// tuneCollector trades memory for time while there is plenty: the collector
// runs seldom on a small repository, and often enough on the whole RPKI to
// stay under a gigabyte.
func tuneCollector() {
	if os.Getenv("GOGC") == "" && os.Getenv("GOMEMLIMIT") == "" {
		debug.SetGCPercent(400)
		debug.SetMemoryLimit(850 << 20)
	}
}
