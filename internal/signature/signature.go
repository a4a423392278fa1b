// Package signature verifies the one kind of signature that the RPKI has:
// RSASSA-PKCS1-v1_5 with SHA-256, a 2048-bit modulus and the exponent 65537.
package signature

import (
	"crypto"
	"crypto/rsa"
	"crypto/sha256"
	"math/big"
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

// WellFormed reports whether the modulus and the signature have the right size.
func (c Check) WellFormed() bool {
	return len(c.Modulus) == Size && len(c.Signature) == Size
}

// Holds verifies the signature in Go.
func (c Check) Holds() bool {
	if !c.WellFormed() {
		return false
	}
	digest := c.digest
	if digest == nil {
		digest = new(sha256.Sum256(c.Message))
	}
	key := rsa.PublicKey{N: new(big.Int).SetBytes(c.Modulus), E: Exponent}
	return rsa.VerifyPKCS1v15(&key, crypto.SHA256, digest[:], c.Signature) == nil
}

// A Verifier answers a batch of checks, in order. Checks under one key are
// adjacent, and several batches may be in flight at once.
type Verifier interface {
	Verify(batch []Check) []bool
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
