module github.com/rpki-kedge/kedge

go 1.26.8

require golang.org/x/crypto v0.61.0
