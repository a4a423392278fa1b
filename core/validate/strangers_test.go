package validate

import (
	"fmt"
	"math/big"
	"strings"
	"testing"

	"github.com/rpki-kedge/kedge/core/input"
	"github.com/rpki-kedge/kedge/core/mint"
	"github.com/rpki-kedge/kedge/core/object"
	"github.com/rpki-kedge/kedge/internal/der"
	"github.com/rpki-kedge/kedge/internal/explain/pack"
	"github.com/rpki-kedge/kedge/internal/limits"
)

func TestAStrangersConstraintsAreNotHeldInMemory(t *testing.T) {
	w := newWorld()
	const junk = repo + "isp/junk.roa"
	w.give(junk, strings.Repeat("allow 10.0.0.0/8\n", 100))
	loaded := load(t, Loader{}, w.files())
	r := loaded.Evaluate(w.options)
	same(t, "bytes held", len(objectAt(t, r, "junk.roa").Data()), 0)
	same(t, "report", jsonOf(t, r), jsonOf(t, load(t, Loader{KeepData: true}, w.files()).Evaluate(w.options)))

	trusting := Loader{Trusted: []string{junk}}
	same(t, "when trusted too late", objectAt(t, update(t, trusting, loaded, "", nil).Evaluate(w.options), "junk.roa").Status(), Invalid)
	same(t, "when trusted in time", len(objectAt(t, load(t, trusting, w.files()).Evaluate(w.options), "junk.roa").Data()), 1700)
}

func TestRetrievedSelfSignedCertificatesHaveABudget(t *testing.T) {
	const size = 1 << 20
	padded := mint.With{Edit: func(_ string, certificate *der.Node) {
		certificate.Children[1] = der.Big(new(big.Int).Lsh(big.NewInt(1), 8*size)) // the serial number
	}}
	certificate := mint.New(mint.FixedKeys(), day(0), day(9)).TA("junk", "10.0.0.0/8", padded).Certificate
	w := newWorld()
	loaded := load(t, Loader{}, w.files())
	for round := range 2 {
		files := pack.Files{}
		for i := range limits.SelfSignedSize / size * 3 / 4 {
			files[fmt.Sprintf("fetched/host/%d-%d.cer", round, i)] = certificate
		}
		sources := pack.Sources(files)
		for i := range sources {
			sources[i].Root = &input.Root{Folder: "fetched/"}
		}
		var err error
		if loaded, err = (Loader{}).Update(t.Context(), loaded, nil, sources); err != nil {
			t.Fatal(err)
		}
	}
	r, held := loaded.Evaluate(w.options), 0
	for o := range r.Objects() {
		if o.Type() == object.TypeTA && strings.HasPrefix(o.Path(), "fetched/") {
			held++
		}
	}
	same(t, "certificates held", held, limits.SelfSignedSize/len(certificate))
	same(t, "VRPs", vrpsOf(r), usualVRP)
}
