package signature

import (
	"bytes"
	"crypto/sha256"
	"slices"
	"sync"
	"sync/atomic"
)

// recordHeader carries the format's version. After it come the fingerprints, sorted.
const recordHeader = "Kedge record of signatures, format 1\n"

// A fingerprint is the SHA-256 of a modulus, a signature and the SHA-256 of a message.
// All three have a fixed size, so two different checks never have the same input.
type fingerprint = [sha256.Size]byte

// A Record is a Verifier that remembers which checks held, so that a later run need not repeat them.
// That does not depend on the time, or on a file's name. Damage can only remove a
// fingerprint or make one that no check has, so it costs time and changes no answer.
type Record struct {
	// earlier is sorted, and isUsed says which of them a check has matched since.
	earlier []fingerprint
	isUsed  []atomic.Bool

	mutex sync.Mutex
	added []fingerprint
}

// DecodeRecord reads what Encode wrote. Anything else gives an empty Record.
func DecodeRecord(data []byte) *Record {
	body, isRecord := bytes.CutPrefix(data, []byte(recordHeader))
	if !isRecord {
		return &Record{}
	}
	r := &Record{earlier: make([]fingerprint, len(body)/sha256.Size)}
	for i := range r.earlier {
		r.earlier[i] = fingerprint(body[i*sha256.Size:])
	}
	slices.SortFunc(r.earlier, compareFingerprints) // it is quick if they are in order, as they are unless damaged
	r.isUsed = make([]atomic.Bool, len(r.earlier))
	return r
}

func compareFingerprints(a, b fingerprint) int { return bytes.Compare(a[:], b[:]) }

// Verify implements Verifier. It takes compact checks too.
func (r *Record) Verify(batch []Check) []bool {
	holds := make([]bool, len(batch))
	var added []fingerprint
	for i, check := range batch {
		if !check.WellFormed() {
			continue
		}
		check.digest = check.messageDigest()
		id := check.fingerprint()
		if position, isKnown := slices.BinarySearchFunc(r.earlier, id, compareFingerprints); isKnown {
			r.isUsed[position].Store(true)
			holds[i] = true
		} else if check.Holds() {
			added = append(added, id)
			holds[i] = true
		}
	}
	r.mutex.Lock()
	defer r.mutex.Unlock()
	r.added = append(r.added, added...)
	return holds
}

func (c Check) fingerprint() fingerprint {
	var input [2*Size + sha256.Size]byte
	copy(input[:], c.Modulus)
	copy(input[Size:], c.Signature)
	copy(input[2*Size:], c.messageDigest()[:])
	return sha256.Sum256(input[:])
}

// HasChanged reports whether Encode would return other checks than DecodeRecord was given.
func (r *Record) HasChanged(mostUnused int) bool {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	unused := 0
	for i := range r.isUsed {
		if !r.isUsed[i].Load() {
			unused++
		}
	}
	return len(r.added) > 0 || unused > mostUnused
}

// Encode returns the checks that have held since DecodeRecord, and at most that many of the earlier ones that nobody asked for.
func (r *Record) Encode(mostUnused int) []byte {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	kept := append(make([]fingerprint, 0, len(r.added)+len(r.earlier)), r.added...)
	for i, id := range r.earlier {
		if r.isUsed[i].Load() {
			kept = append(kept, id)
		} else if mostUnused > 0 {
			kept = append(kept, id)
			mostUnused--
		}
	}
	slices.SortFunc(kept, compareFingerprints)
	data := append(make([]byte, 0, len(recordHeader)+len(kept)*sha256.Size), recordHeader...)
	for _, id := range slices.Compact(kept) {
		data = append(data, id[:]...)
	}
	return data
}
