package object

import (
	"golang.org/x/crypto/cryptobyte/asn1"

	"github.com/rpki-kedge/kedge/core/resources"
	"github.com/rpki-kedge/kedge/internal/limits"
)

// An ASPA names the providers of a customer AS.
type ASPA struct {
	Customer  uint32
	Providers []uint32
}

func (o *Object) readASPA(content cursor) bool {
	s, ok := sole(content, asn1.SEQUENCE)
	version, okVersion := readVersion(&s)
	customer, okCustomer := readASN(&s)
	list, whole := sole(s, asn1.SEQUENCE)
	if !ok || !okVersion || !okCustomer || !whole {
		return false
	}
	o.ASPA, o.Claimed = &ASPA{Customer: customer}, resources.Of(resources.ASNumbers(customer, customer))
	if customer == 0 {
		o.faultf("aspa.customer", "The customer is AS0, which is reserved and has no providers.")
	}
	if list.PeekASN1Tag(asn1.SEQUENCE) {
		o.faultf("aspa.old-format", "This ASPA is in the format used before 2023, with an address family limit for each provider. Its CA must reissue it as version 1.")
		return true
	}
	if version == nil {
		version = integer{0}
	}
	if !version.equals(1) {
		o.faultf("aspa.version", "This ASPA is version %s; it must be version 1.", version)
	}
	return o.readProviders(list, o.ASPA)
}

func (o *Object) readProviders(list cursor, aspa *ASPA) bool {
	if list.Empty() {
		o.faultf("aspa.providers", "The ASPA has no providers.")
	}
	for !list.Empty() {
		provider, ok := readASN(&list)
		switch n := len(aspa.Providers); {
		case !ok:
			return false
		case n == limits.ASPAProviders:
			o.faultf("limit.entries", "This ASPA has more than %d providers, which is past the limit.", limits.ASPAProviders)
			return true
		case provider == aspa.Customer:
			o.faultf("aspa.providers", "AS%d is listed as its own provider.", provider)
		case n > 0 && provider <= aspa.Providers[n-1]:
			o.faultf("aspa.providers", "AS%d follows AS%d; providers must ascend, without repeats.", provider, aspa.Providers[n-1])
		case provider == 0 && !list.Empty():
			o.faultf("aspa.providers", "AS0, which means no provider, is listed beside other providers.")
		}
		aspa.Providers = append(aspa.Providers, provider)
	}
	return true
}

func (o *Object) checkASPAEE(c *certificate) {
	o.requireClaimListed(c, resources.AS, "aspa.resources")
	o.forbidResources(c, resources.IP, "aspa.resources")
	// Earlier drafts allowed more, and rpki-client asks only that the customer be among them.
	if extra := c.Resources.Only(resources.AS).Subtract(o.Claimed); o.ASPA != nil && !extra.IsEmpty() {
		o.faultf("aspa.extra-resources", "The EE certificate lists %s, and should list only the customer, AS%d. A strict validator may refuse it.", extra, o.ASPA.Customer)
	}
}
