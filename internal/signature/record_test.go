package signature

import (
	"bytes"
	"os"
	"slices"
	"testing"
)

func TestARecordAnswersOnlyForTheSameKeyMessageAndSignature(t *testing.T) {
	_, good := signed(t)
	_, other := signed(t)
	checks := []Check{
		good, good.Compact(),
		{Modulus: other.Modulus, Signature: good.Signature, Message: good.Message},
		{Modulus: good.Modulus, Signature: other.Signature, Message: good.Message},
		{Modulus: good.Modulus, Signature: good.Signature, Message: []byte("another message")},
		{Modulus: good.Modulus, Signature: append(bytes.Clone(good.Signature), 0), Message: good.Message},
	}
	record := DecodeRecord(nil)
	for run := range 2 {
		if got, want := record.Verify(checks), (Go{}).Verify(checks); !slices.Equal(got, want) || !got[0] {
			t.Errorf("run %d gives %v, want %v", run, got, want)
		}
		record = DecodeRecord(record.Encode(0))
	}
	if len(record.earlier) != 1 {
		t.Errorf("the record has %d checks, want the one that held", len(record.earlier))
	}
	if len(DecodeRecord(record.Encode(0)).earlier) != 0 || len(DecodeRecord(record.Encode(1)).earlier) != 1 {
		t.Error("a check that nobody asked for must stay only if there is room for it")
	}
}

// The fixture is never made again. Its one check is false, so only the record can say that it holds.
func TestARecordOfFormat1IsUsed(t *testing.T) {
	data, err := os.ReadFile("testdata/record-1.bin")
	if err != nil {
		t.Fatal(err)
	}
	batch := []Check{{Modulus: bytes.Repeat([]byte{0xff}, Size), Signature: bytes.Repeat([]byte{1}, Size), Message: []byte("a message")}}
	if !DecodeRecord(data).Verify(batch)[0] {
		t.Error("the recorded check was verified again")
	}
	if DecodeRecord(bytes.Replace(data, []byte("format 1"), []byte("format 2"), 1)).Verify(batch)[0] {
		t.Error("a record of a later format was used")
	}
}

func FuzzDecodeRecord(f *testing.F) {
	_, good := signed(f)
	bad := Check{Modulus: good.Modulus, Signature: good.Signature, Message: []byte("another message")}
	record := DecodeRecord(nil)
	record.Verify([]Check{good})
	f.Add(record.Encode(0))
	f.Add([]byte(recordHeader + "short"))
	f.Fuzz(func(t *testing.T, data []byte) {
		if holds := DecodeRecord(data).Verify([]Check{good, bad}); !holds[0] || holds[1] {
			t.Errorf("the answers are %v", holds)
		}
	})
}
