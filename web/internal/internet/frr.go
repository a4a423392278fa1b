//nolint:misspell // the routers' own words
package internet

import "fmt"

// FRR writes the AS's configuration for FRR 8, which cannot verify paths.
func (r *Routing) FRR(number uint32) string {
	f := frr{r.routerOf(number)}
	f.heading("!")
	if f.DropsPaths {
		f.linef("! FRR 8 has no ASPA, so this router does not drop invalid paths.")
	}
	if f.DropsOrigins {
		f.linef("!\nrpki\n rpki cache %s %d preference 1\nexit", cacheAddress, cachePort)
	}
	f.importMaps()
	f.exportMaps()
	f.ownMaps()
	f.linef("!\nrouter bgp %d", number)
	f.linef(" bgp router-id %s", f.addressOf(number))
	f.linef(" bgp bestpath compare-routerid")
	f.linef(" no bgp network import-check")
	for _, neighbour := range f.neighbours {
		f.linef(" neighbor %s remote-as %d", f.addressOf(neighbour.Number), neighbour.Number)
	}
	for _, family := range f.families {
		f.addressFamily(family)
	}
	f.linef("exit")
	return f.String()
}

type frr struct{ router }

func (f frr) importMaps() {
	for _, relation := range f.relations {
		f.linef("!")
		if f.DropsOrigins {
			f.linef("route-map from-%v deny 10\n match rpki invalid\nexit", relation)
		}
		f.linef("route-map from-%v permit 20\n set local-preference %d\nexit", relation, preferences[relation])
	}
}

func (f frr) exportMaps() {
	f.linef("!\nroute-map everything permit 10\nexit")
	if f.Leaks {
		f.linef("! The leak: providers and peers get all routes.")
		return
	}
	f.linef("route-map own-and-customers permit 10\n match local-preference %d\nexit", preferences[Customer])
}

// ownMaps give the AS's own routes the preference that lets them out.
func (f frr) ownMaps() {
	written := map[string]bool{}
	for _, a := range f.own {
		if written[mapOf(a)] {
			continue
		}
		written[mapOf(a)] = true
		f.linef("route-map %s permit 10\n set local-preference %d", mapOf(a), preferences[Customer])
		if a.IsForged() {
			f.linef(" set as-path prepend %d", a.Origin)
		}
		f.linef("exit")
	}
}

func mapOf(a Announcement) string {
	if a.IsForged() {
		return fmt.Sprint("forge-", a.Origin)
	}
	return "own"
}

func (f frr) addressFamily(family int) {
	f.linef(" address-family ipv%d unicast", family)
	for _, a := range f.ownIn(family) {
		f.linef("  network %v route-map %s", a.Prefix, mapOf(a))
	}
	for _, neighbour := range f.neighbours {
		export := "own-and-customers"
		if f.sendsAllTo(neighbour.Relation) {
			export = "everything"
		}
		address := f.addressOf(neighbour.Number)
		f.linef("  neighbor %s activate", address)
		f.linef("  neighbor %s next-hop-self", address)
		if f.DropsOrigins { // so that a change of the VRPs applies to routes that were dropped
			f.linef("  neighbor %s soft-reconfiguration inbound", address)
		}
		f.linef("  neighbor %s route-map from-%v in", address, neighbour.Relation)
		f.linef("  neighbor %s route-map %s out", address, export)
	}
	f.linef(" exit-address-family")
}
