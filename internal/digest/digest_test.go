package digest

import (
	"crypto/sha256"
	"math/rand/v2"
	"testing"
)

func TestItIsSHA256(t *testing.T) {
	data := make([]byte, 1<<20)
	for i := range data {
		data[i] = byte(rand.Uint32())
	}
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
