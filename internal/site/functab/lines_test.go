package functab

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
)

// The program grows its stack and collects garbage, which both read the tables that must stay.
const source = `package main

import "runtime"

type link struct{ next *link }

//go:noinline
func descend(depth int, above *link) int {
	here := &link{above}
	if depth > 0 {
		return descend(depth-1, here)
	}
	runtime.GC()
	length := 0
	for ; here != nil; here = here.next {
		length++
	}
	return length
}

func main() { panic(descend(9999, nil)) }
`

func TestAProgramWithoutLinesRunsAndStillNamesItsFunctions(t *testing.T) {
	if runtime.GOOS != "linux" || runtime.GOARCH != "amd64" {
		t.Skip("other systems sign their programs, or have another header")
	}
	folder := t.TempDir()
	program := filepath.Join(folder, "program")
	write := func(name string, content []byte) {
		if err := os.WriteFile(name, content, 0o700); err != nil {
			t.Fatal(err)
		}
	}
	write(program+".go", []byte(source))
	if out, err := exec.Command("go", "build", "-o", program, program+".go").CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, out)
	}
	built, err := os.ReadFile(program)
	if err != nil {
		t.Fatal(err)
	}
	write(program+"-stripped", WithoutLines(built))
	for name, place := range map[string]string{program: "program.go:21", program + "-stripped": "?:0"} {
		out, _ := exec.Command(name).CombinedOutput() // it ends in a panic
		text := string(out)
		if !strings.HasPrefix(text, "panic: 10000\n") || !strings.Contains(text, "main.main()") || !strings.Contains(text, place) {
			t.Errorf("%s should panic with 10000 in main, at %s:\n%s", name, place, out)
		}
	}
}

func TestAnUnknownLayoutIsLeftAlone(t *testing.T) {
	program := []byte("\xf2" + magic[1:] + strings.Repeat("\x01", 100))
	if got := WithoutLines(program); !bytes.Equal(got, program) {
		t.Errorf("got %x", got)
	}
}
