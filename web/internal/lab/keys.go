package lab

import (
	"math/big"

	"github.com/rpki-kedge/kedge/core/mint"
)

// Keys are those of one lab or lesson, by what they are for. They are never written anywhere.
// A replay that is given the same ones makes no key, and finds most of its signatures remembered.
type Keys struct {
	source *mint.Keys
	byName map[string]*mint.Key
}

// NewKeys makes throwaway keys, and takes prime as mint.ThrowawayKeys does.
func NewKeys(prime func() *big.Int) *Keys {
	return &Keys{mint.ThrowawayKeys(prime), map[string]*mint.Key{}}
}

// FixedKeys are the same for everyone, so that a room sees the same files as its teacher.
func FixedKeys() *Keys { return &Keys{mint.FixedKeys(), map[string]*mint.Key{}} }

func (k *Keys) named(name string) mint.With {
	if k.byName[name] == nil {
		k.byName[name] = k.source.Next()
	}
	return mint.With{Key: k.byName[name]}
}
