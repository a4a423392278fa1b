// Package mint issues really signed RPKI objects, for lessons, tests and
// benchmarks. Its keys protect nothing.
//
// Make a Repository, give it a TA, let CAs issue children and objects, and call
// Publish for the files. Resources are written as a list, such as
// "192.0.2.0/24, 2001:db8::/32, AS64496-AS64511"; the word "inherit" means every family that the list leaves out.
// Like regexp.MustCompile, the package panics on a list that it cannot read.
package mint

import (
	"cmp"
	"crypto/sha256"
	"maps"
	"math/big"
	"slices"
	"sync"
	"time"

	"github.com/rpki-kedge/kedge/core/object"
	"github.com/rpki-kedge/kedge/internal/der"
)

// A Repository is a set of CAs and what they have published.
type Repository struct {
	keys        *Keys
	from, until time.Time

	mutex sync.Mutex
	cas   []*CA
	files map[string][]byte
}

const host = "rpki.example.net"

// New makes a repository whose objects are valid from one time until another,
// unless With says otherwise.
func New(keys *Keys, from, until time.Time) *Repository {
	return &Repository{keys: keys, from: from, until: until, files: map[string][]byte{}}
}

// With varies one object. The zero value of a field leaves the default.
type With struct {
	// From and Until are a certificate's validity, or a manifest's or a CRL's updates.
	From, Until time.Time
	// Key is the subject's key, and Signer the one that signs in place of the issuer's.
	Key, Signer *Key
	// Resources are an EE certificate's, in place of those that its object needs.
	Resources string
	// Number is a serial number, or a manifest's or a CRL's number.
	Number int64
	// Directory is where a CA publishes, as "host/path/".
	Directory string
	// Notify is the HTTPS URI of a CA's RRDP notification file. All its certificates name it.
	Notify string
	// Unlisted keeps the object off the manifest.
	Unlisted bool
	// Edit lets the project's own tests change each part before it is signed or
	// wrapped: "certificate", "crl", "content", "attributes" and "signed-data".
	Edit func(part string, tree *der.Node)
}

func (r *Repository) defaults(given []With) With {
	var w With
	if len(given) > 0 {
		w = given[0]
	}
	if w.From.IsZero() {
		w.From = r.from
	}
	if w.Until.IsZero() {
		w.Until = r.until
	}
	return w
}

func (w With) encode(part string, tree *der.Node) []byte {
	if w.Edit != nil {
		w.Edit(part, tree)
	}
	return tree.Encode()
}

func (r *Repository) keyFor(w With) *Key {
	if w.Key != nil {
		return w.Key
	}
	return r.keys.Next()
}

func (r *Repository) put(path string, data []byte) {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	r.files[path] = data
}

// Publish gives a CRL and a manifest to each CA that has issued anything since
// its last, and returns every file under "host/path". TALs are not among them.
func (r *Repository) Publish() map[string][]byte {
	for _, ca := range r.cas {
		if !ca.published {
			ca.Manifest()
		}
	}
	return maps.Clone(r.files)
}

// A CA is a key with its certificate and its publication point. Several
// goroutines may issue under one CA at once.
type CA struct {
	Key *Key
	// Certificate is its certificate, which is published at Path.
	Certificate []byte
	Path        string

	repository              *Repository
	name, directory, notify string

	mutex     sync.Mutex
	listed    map[string][sha256.Size]byte
	serials   map[string]*big.Int
	revoked   []*big.Int
	number    int64
	hasCRL    bool
	published bool
}

func (r *Repository) newCA(name string, w With) *CA {
	ca := &CA{
		Key: r.keyFor(w), repository: r, name: name, directory: cmp.Or(w.Directory, host+"/repo/"+name+"/"), notify: w.Notify,
		listed: map[string][sha256.Size]byte{}, serials: map[string]*big.Int{},
	}
	r.mutex.Lock()
	defer r.mutex.Unlock()
	r.cas = append(r.cas, ca)
	return ca
}

// TA makes a trust anchor.
func (r *Repository) TA(name, resources string, with ...With) *CA {
	w := r.defaults(with)
	ca := r.newCA(name, w)
	ca.Path, ca.Certificate = host+"/ta/"+name+".cer", ca.Reissue(resources, w)
	r.put(ca.Path, ca.Certificate)
	return ca
}

// Reissue returns another self-signed certificate for the CA, without publishing it.
func (ca *CA) Reissue(resources string, with ...With) []byte {
	w := ca.repository.defaults(with)
	return ca.certify(request{name: ca.name, subject: ca.name, key: ca.Key.Public, resources: resources, ca: ca, selfSigned: true}, w)
}

// TAL returns the CA's key, with the URI of its certificate.
func (ca *CA) TAL() *object.TAL {
	return &object.TAL{URIs: []string{"rsync://" + ca.Path}, Key: ca.Key.Public}
}

// Child makes a CA below this one.
func (ca *CA) Child(name, resources string, with ...With) *CA {
	w := ca.repository.defaults(with)
	child := ca.repository.newCA(name, w)
	child.Path, child.Certificate = ca.directory+name+".cer", ca.Certify(name+".cer", child, resources, w)
	return child
}

// Certify publishes a certificate for a CA that exists already, which gives it
// a second parent or replaces the certificate that it had from this one.
func (ca *CA) Certify(file string, child *CA, resources string, with ...With) []byte {
	w := ca.repository.defaults(with)
	wanted := request{name: file, subject: child.name, key: child.Key.Public, resources: resources, ca: child}
	return ca.publish(file, ca.certify(wanted, w), w)
}

// File publishes any bytes, and lists them on the next manifest.
func (ca *CA) File(file string, data []byte) { ca.publish(file, data, With{}) }

func (ca *CA) publish(file string, data []byte, w With) []byte {
	ca.repository.put(ca.directory+file, data)
	ca.mutex.Lock()
	defer ca.mutex.Unlock()
	if !w.Unlisted {
		ca.listed[file], ca.published = sha256.Sum256(data), false
	}
	return data
}

// Revoke puts the certificate last issued for the file on the next CRL.
func (ca *CA) Revoke(file string) {
	ca.mutex.Lock()
	defer ca.mutex.Unlock()
	ca.revoked, ca.hasCRL, ca.published = append(ca.revoked, ca.serials[file]), false, false
}

// Withdraw revokes a signed object or a certificate, and stops publishing it.
func (ca *CA) Withdraw(file string) {
	ca.Revoke(file)
	ca.mutex.Lock()
	delete(ca.listed, file)
	ca.mutex.Unlock()
	ca.repository.mutex.Lock()
	defer ca.repository.mutex.Unlock()
	delete(ca.repository.files, ca.directory+file)
}

func sortedNames[V any](files map[string]V) []string { return slices.Sorted(maps.Keys(files)) }
