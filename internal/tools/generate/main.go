// Command generate writes a generated repository as a folder and as a .tgz.
package main

import (
	"fmt"
	"os"
	"strconv"
	"time"

	"github.com/rpki-kedge/kedge/internal/pack"
	"github.com/rpki-kedge/kedge/internal/workload"
)

func main() {
	if err := run(os.Args[1:]); err != nil {
		fmt.Fprintln(os.Stderr, "generate:", err)
		os.Exit(2)
	}
}

func run(args []string) error {
	if len(args) != 2 {
		return fmt.Errorf("usage: generate FILES FOLDER")
	}
	count, err := strconv.Atoi(args[0])
	if err != nil || count < workload.Smallest {
		return fmt.Errorf("FILES must be a number from %d", workload.Smallest)
	}
	// Other validators go by the real clock.
	today := time.Now().UTC().Truncate(24 * time.Hour)
	files := workload.Generate(count, today.AddDate(0, 0, -1), today.AddDate(10, 0, 0))
	if err := pack.Folder(args[1], files); err != nil {
		return err
	}
	return os.WriteFile(args[1]+".tgz", pack.Gzip(pack.Tar(files)), 0o644)
}
