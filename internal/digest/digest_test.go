package digest

import (
	"crypto/rand"
	"crypto/sha256"
	"testing"
)

func TestItIsSHA256(t *testing.T) {
	data := make([]byte, 1<<20)
	_, _ = rand.Read(data) // it cannot fail
	sizes := []int{len(data)}
	for size := range 5 * sha256.BlockSize {
		sizes = append(sizes, size)
	}
	for _, size := range sizes {
		if got, want := SHA256(data[:size]), sha256.Sum256(data[:size]); got != want {
			t.Errorf("%d bytes give %x, not %x", size, got, want)
		}
	}
}
