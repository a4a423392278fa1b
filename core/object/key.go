package object

import (
	"bytes"
	"crypto/sha1" //nolint:gosec // RFC 6487 fixes SHA-1 for key identifiers.
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"math/big"
	"math/bits"

	"golang.org/x/crypto/cryptobyte/asn1"

	"github.com/rpki-kedge/kedge/internal/oid"
	"github.com/rpki-kedge/kedge/internal/signature"
)

// A KeyID is the SHA-1 hash by which objects name a key.
type KeyID [sha1.Size]byte

// String writes the identifier in upper-case hex.
func (id KeyID) String() string { return fmt.Sprintf("%X", id[:]) }

// A Key is a public key.
type Key struct {
	// SPKI is the DER SubjectPublicKeyInfo.
	SPKI []byte
	// ID is computed from the key, never taken from an extension.
	ID KeyID
	// Modulus is nil unless this is an RSA key that RFC 7935 allows.
	Modulus []byte
	// Algorithm describes the key, such as "RSA 2048".
	Algorithm string
}

const routerKey = "ECDSA P-256"

// ParseKey reads a DER SubjectPublicKeyInfo.
func ParseKey(spki []byte) (Key, bool) {
	s := cursor(spki)
	key, ok := readKey(&s)
	return key, ok && s.Empty()
}

// Equal compares keys by SubjectPublicKeyInfo.
func (k Key) Equal(other Key) bool { return bytes.Equal(k.SPKI, other.SPKI) }

// Fingerprint is the SHA-256 of the SubjectPublicKeyInfo, in hex.
func (k Key) Fingerprint() string {
	sum := sha256.Sum256(k.SPKI)
	return hex.EncodeToString(sum[:])
}

func readKey(s *cursor) (key Key, ok bool) {
	var spki cursor
	if !s.ReadASN1Element(&spki, asn1.SEQUENCE) {
		return key, false
	}
	content, _ := sole(spki, asn1.SEQUENCE)
	kind, ok := readAlgorithm(&content)
	if !ok {
		return key, false
	}
	public, ok := readWholeOctets(&content)
	if !ok || !content.Empty() {
		return key, false
	}
	key = Key{SPKI: spki, ID: sha1.Sum(public)} //nolint:gosec // See the import.
	switch {
	case string(kind.id) == oid.RSA && string(kind.parameters) != null:
		key.Algorithm = "RSA, but without NULL parameters"
	case string(kind.id) == oid.RSA:
		key.Modulus, key.Algorithm = parseRSA(public)
	case string(kind.id) != oid.ECPublicKey:
		key.Algorithm = "algorithm " + kind.String()
	case isP256(kind.parameters, public):
		key.Algorithm = routerKey
	default:
		key.Algorithm = "ECDSA, but no uncompressed point on P-256"
	}
	return key, true
}

func parseRSA(public cursor) (modulus []byte, description string) {
	content, ok := sole(public, asn1.SEQUENCE)
	n, okN := readInteger(&content)
	e, okE := readInteger(&content)
	if !ok || !okN || !okE || !content.Empty() || n[0] >= 0x80 || n[len(n)-1]&1 == 0 {
		return nil, "RSA, but malformed"
	}
	size := 8*(len(n)-1) + bits.Len8(n[0])
	if exponent, _ := e.uint32(); size != 8*signature.Size || exponent != signature.Exponent {
		return nil, fmt.Sprintf("RSA %d with exponent %s", size, e)
	}
	return n[1:], "RSA 2048"
}

// isP256 checks y² = x³ − 3x + b itself, since crypto/ecdh would add a whole
// curve implementation to the page for this one equation.
func isP256(parameters cursor, point []byte) bool {
	curve, ok := sole(parameters, asn1.OBJECT_IDENTIFIER)
	if !ok || string(curve) != oid.P256 || len(point) != 65 || point[0] != 4 {
		return false
	}
	p, _ := new(big.Int).SetString("ffffffff00000001000000000000000000000000ffffffffffffffffffffffff", 16)
	b, _ := new(big.Int).SetString("5ac635d8aa3a93e7b3ebbd55769886bc651d06b0cc53b0f63bce3c3e27d2604b", 16)
	x, y := new(big.Int).SetBytes(point[1:33]), new(big.Int).SetBytes(point[33:])
	gap := new(big.Int).Mul(x, x)
	gap.Sub(gap, big.NewInt(3)).Mul(gap, x).Add(gap, b).Sub(gap, new(big.Int).Mul(y, y))
	return x.Cmp(p) < 0 && y.Cmp(p) < 0 && gap.Mod(gap, p).Sign() == 0
}
