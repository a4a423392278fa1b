package index

import "hash/maphash"

// A hashTable finds objects by their files' hashes. A map would hold each hash again, and take six times the memory.
type hashTable struct {
	// The seed keeps a stranger from choosing files that fall on the same slots.
	seed  maphash.Seed
	slots []*Object
}

func newHashTable(capacity int) hashTable {
	return hashTable{maphash.MakeSeed(), make([]*Object, 2*capacity+1)}
}

// slotFor returns the slot that holds the object with the hash, or else the empty one in which it belongs.
func (t hashTable) slotFor(sum *Digest) **Object {
	i := int(maphash.Bytes(t.seed, sum[:]) % uint64(len(t.slots)))
	for t.slots[i] != nil && t.slots[i].File.Sum != *sum {
		i = (i + 1) % len(t.slots)
	}
	return &t.slots[i]
}

func (t hashTable) add(o *Object) { *t.slotFor(&o.File.Sum) = o }

func (t hashTable) find(sum Digest) *Object {
	if t.slots == nil {
		return nil
	}
	return *t.slotFor(&sum)
}
