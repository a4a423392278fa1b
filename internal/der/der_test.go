package der_test

import (
	"bytes"
	"encoding/asn1"
	"testing"
	"time"

	"github.com/rpki-kedge/kedge/internal/der"
	"github.com/rpki-kedge/kedge/internal/oid"
)

func TestEncodesAsTheStandardLibraryDoes(t *testing.T) {
	year := func(y int) time.Time { return time.Date(y, 1, 1, 0, 0, 0, 0, time.UTC) }
	for node, value := range map[*der.Node]any{
		der.Integer(0): 0, der.Integer(128): 128, der.Integer(-129): -129, der.True(): true, der.Null(): asn1.NullRawValue,
		der.Time(year(1949)): year(1949), der.Time(year(2049)): year(2049), der.Time(year(2050)): year(2050),
		der.Bits(nil, 0):                                            asn1.BitString{},
		der.Bits([]byte{10, 0xff, 1}, 9):                            asn1.BitString{Bytes: []byte{10, 0x80}, BitLength: 9},
		der.Octets(make([]byte, 300)):                               make([]byte, 300),
		der.Sequence(der.Integer(1), nil, der.Raw([]byte{2, 1, 2})): []int{1, 2},
	} {
		if want, err := asn1.Marshal(value); err != nil || !bytes.Equal(node.Encode(), want) {
			t.Errorf("%v is %x, want %x (%v)", value, node.Encode(), want, err)
		}
	}
}

func TestAtAndFindReachIntoATree(t *testing.T) {
	wanted := der.Sequence(der.OID(oid.KeyUsage), der.True())
	tree := der.Sequence(der.Sequence(der.Null(), der.OID(oid.KeyUsage)), der.Explicit(3, wanted))
	if tree.At(-1, 0) != wanted || tree.Find(oid.KeyUsage) != wanted || tree.Find(oid.Policies) != nil {
		t.Errorf("At gives %+v, and Find %+v", tree.At(-1, 0), tree.Find(oid.KeyUsage))
	}
}
