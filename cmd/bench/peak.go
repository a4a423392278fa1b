package main

import (
	"fmt"
	"os"
	"strings"
	"time"
)

// watchPeak reads a process's peak resident size until stop is called. What Linux reports at its exit is of
// no use once this process is large, as it counts the parent's too. Growth in the last 20 ms is missed.
func watchPeak(pid int) (stop func() int64) {
	result := make(chan int64)
	go func() {
		var kibibytes int64
		for {
			status, _ := os.ReadFile(fmt.Sprintf("/proc/%d/status", pid))
			if _, line, found := strings.Cut(string(status), "VmHWM:"); found {
				_, _ = fmt.Sscan(line, &kibibytes) // a process that has ended keeps its last figure
			}
			select {
			case result <- kibibytes << 10:
				return
			case <-time.After(20 * time.Millisecond):
			}
		}
	}()
	return func() int64 { return <-result }
}
