package web

import (
	"crypto/rand"
	"math/big"
	"sync"
)

// foundPrimes are shared by all tabs, since finding new ones for each lab would be a third of these tests' time.
var foundPrimes struct {
	sync.Mutex
	list []*big.Int
}

// Prime gives one browser no prime twice.
func (b *browser) Prime() *big.Int {
	foundPrimes.Lock()
	defer foundPrimes.Unlock()
	if b.primesTaken == len(foundPrimes.list) {
		prime, err := rand.Prime(rand.Reader, 1024)
		if err != nil {
			return nil
		}
		foundPrimes.list = append(foundPrimes.list, prime)
	}
	b.primesTaken++
	return foundPrimes.list[b.primesTaken-1]
}
