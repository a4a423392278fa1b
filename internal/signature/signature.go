// Package signature verifies the one kind of signature that the RPKI has:
// RSASSA-PKCS1-v1_5 with SHA-256, a 2048-bit modulus and the exponent 65537.
package signature

import (
	"bytes"
	"crypto/sha256"
	"math/big"
	"runtime"

	"github.com/rpki-kedge/kedge/internal/oid"
)

const (
	// Size is the length in bytes of a modulus and of a signature.
	Size = 256
	// Exponent is the only public exponent allowed.
	Exponent = 65537
)

// A Check asks whether Signature is the holder of Modulus's over a message.
type Check struct {
	Modulus   []byte
	Signature []byte
	// Message is nil once Compact has replaced it with its digest.
	Message []byte
	digest  *[sha256.Size]byte
}

// Compact returns a check that holds on to nothing of the file it came from.
// Only Go can verify it, since WebCrypto insists on hashing for itself.
func (c Check) Compact() Check {
	digest := sha256.Sum256(c.Message)
	return Check{Modulus: c.Modulus, Signature: append([]byte(nil), c.Signature...), digest: &digest}
}

func (c Check) messageDigest() *[sha256.Size]byte {
	if c.digest != nil {
		return c.digest
	}
	return new(sha256.Sum256(c.Message))
}

// WellFormed reports whether the modulus and the signature have the right size.
func (c Check) WellFormed() bool {
	return len(c.Modulus) == Size && len(c.Signature) == Size
}

// Holds verifies the signature in Go.
func (c Check) Holds() bool {
	if !c.WellFormed() {
		return false
	}
	if c.Modulus[0] < 0x80 || c.Modulus[Size-1]&1 == 0 || bytes.Compare(c.Signature, c.Modulus) >= 0 {
		return false
	}
	n, s, want := new(big.Int).SetBytes(c.Modulus), new(big.Int).SetBytes(c.Signature), padded(c.messageDigest())
	if runtime.GOARCH == "wasm" { // it has no wide multiplication, so math/big does better there
		return bytes.Equal(s.Exp(s, big.NewInt(Exponent), n).FillBytes(make([]byte, Size)), want[:])
	}
	return opensTo(n, s, want[:])
}

// padded is the one encoding that a signature may open to. Nothing is parsed, so nothing can hide in it.
func padded(digest *[sha256.Size]byte) (message [Size]byte) {
	const digestInfo = "\x00\x30\x31\x30\x0d\x06\x09" + oid.SHA256 + "\x05\x00\x04\x20"
	const end = Size - sha256.Size - len(digestInfo)
	for i := 2; i < end; i++ {
		message[i] = 0xff
	}
	message[1] = 1
	copy(message[end+copy(message[end:], digestInfo):], digest[:])
	return message
}

// A Verifier answers a batch of checks, in order. Checks under one key are
// adjacent, and several batches may be in flight at once.
type Verifier interface {
	Verify(batch []Check) []bool
}

// TakesCompactChecks is true of this package's own verifiers. Any other was promised each check's message.
func TakesCompactChecks(v Verifier) bool {
	switch v.(type) {
	case Go, *Record:
		return true
	}
	return false
}

// Go is the Verifier that needs nothing from its host.
type Go struct{}

// Verify implements Verifier.
func (Go) Verify(batch []Check) []bool {
	holds := make([]bool, len(batch))
	for i, check := range batch {
		holds[i] = check.Holds()
	}
	return holds
}
