// Command buildsite builds the site into dist/. With the argument "release" it adds the command for every system,
// with "serve" it serves that folder on loopback, and with "version" it prints the version that the footer would show.
package main

import (
	"cmp"
	"errors"
	"fmt"
	"net"
	"net/http"
	"os"
	"strings"
	"time"

	"github.com/rpki-kedge/kedge/internal/explain/pack"
	"github.com/rpki-kedge/kedge/internal/site"
	"github.com/rpki-kedge/kedge/internal/version"
)

const folder = "dist"

func main() {
	var err error
	switch strings.Join(os.Args[1:], " ") {
	case "":
		err = build()
	case "release":
		err = build(site.Targets...)
	case "serve":
		err = serve()
	case "version":
		fmt.Println(version.OfCheckout("."))
	default:
		err = errors.New("usage: buildsite [release | serve | version]")
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, "buildsite:", err)
		os.Exit(1)
	}
}

func build(targets ...site.Target) error {
	files, err := site.Build(".", targets...)
	if err != nil {
		return err
	}
	if err := os.RemoveAll(folder); err != nil {
		return err
	}
	return pack.Folder(folder, files)
}

func serve() error {
	listener, err := net.Listen("tcp", net.JoinHostPort("127.0.0.1", cmp.Or(os.Getenv("PORT"), "8080")))
	if err != nil {
		return fmt.Errorf("%w; set PORT to use another port", err)
	}
	fmt.Printf("Kedge is at http://%s/\n", listener.Addr())
	server := http.Server{Handler: http.FileServer(http.Dir(folder)), ReadHeaderTimeout: 10 * time.Second}
	return server.Serve(listener)
}
