//go:build !wasm

package digest

import "crypto/sha256"

// SHA256 is sha256.Sum256, except in WebAssembly, where the standard library has no assembly.
func SHA256(data []byte) [sha256.Size]byte { return sha256.Sum256(data) }
