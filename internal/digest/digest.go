//go:build !wasm

// Package digest is SHA-256 for the hashes that loading takes of every file.
package digest

import "crypto/sha256"

// SHA256 is sha256.Sum256, except in WebAssembly, where the standard library has no assembly.
func SHA256(data []byte) [sha256.Size]byte { return sha256.Sum256(data) }
