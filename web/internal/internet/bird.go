//nolint:misspell // the routers' own words
package internet

// BIRD writes the AS's configuration for BIRD 2. One that drops invalid paths needs release 2.16 or later.
func (r *Routing) BIRD(number uint32) string {
	b := bird{r.routerOf(number)}
	b.heading("#")
	b.linef("router id %s;", b.addressOf(number))
	b.linef("protocol device {}")
	for _, family := range b.families {
		b.linef("protocol kernel { ipv%d { export all; }; }", family)
	}
	b.cache()
	b.announcements()
	b.filters()
	b.sessions()
	return b.String()
}

type bird struct{ router }

func (b bird) cache() {
	if !b.DropsOrigins && !b.DropsPaths {
		return
	}
	b.linef("")
	for _, family := range b.families {
		b.linef("roa%d table roas%[1]d;", family)
	}
	if b.DropsPaths {
		b.linef("aspa table aspas; # needs BIRD 2.16 or later")
	}
	b.linef("protocol rpki cache {")
	b.linef("  remote %s port %d;", cacheAddress, cachePort)
	for _, family := range b.families {
		b.linef("  roa%d { table roas%[1]d; };", family)
	}
	if b.DropsPaths {
		b.linef("  aspa { table aspas; };")
	}
	b.linef("}")
}

func (b bird) announcements() {
	for _, family := range b.families {
		own := b.ownIn(family)
		if len(own) == 0 {
			continue
		}
		b.linef("\nprotocol static own%d {\n  ipv%[1]d;", family)
		for _, a := range own {
			if a.IsForged() {
				b.linef("  route %v blackhole { bgp_path.prepend(%d); }; # a forged origin", a.Prefix, a.Origin)
			} else {
				b.linef("  route %v blackhole;", a.Prefix)
			}
		}
		b.linef("}")
	}
}

func (b bird) filters() {
	for _, relation := range b.relations {
		b.linef("\nfilter from_%v {", relation)
		if b.DropsOrigins {
			for _, family := range b.families {
				b.linef("  if net.type = NET_IP%d && roa_check(roas%[1]d) = ROA_INVALID then reject;", family)
			}
		}
		if b.DropsPaths {
			direction := "upstream"
			if relation == Provider {
				direction = "downstream"
			}
			b.linef("  if aspa_check_%s(aspas) = ASPA_INVALID then reject;", direction)
		}
		b.linef("  bgp_local_pref = %d;\n  accept;\n}", preferences[relation])
	}
	if b.Leaks {
		b.linef("\n# The leak: providers and peers get all routes.")
		return
	}
	b.linef("\nfilter own_and_customers {")
	b.linef("  if source = RTS_STATIC || bgp_local_pref = %d then accept;\n  reject;\n}", preferences[Customer])
}

func (b bird) sessions() {
	for _, neighbour := range b.neighbours {
		export := "filter own_and_customers"
		if b.sendsAllTo(neighbour.Relation) {
			export = "all"
		}
		b.linef("\nprotocol bgp as%d {", neighbour.Number)
		b.linef("  local as %d;", b.Number)
		b.linef("  neighbor %s as %d;", b.addressOf(neighbour.Number), neighbour.Number)
		for _, family := range b.families {
			b.linef("  ipv%d {\n    import filter from_%v;\n    export %s;\n    next hop self;\n  };", family, neighbour.Relation, export)
		}
		b.linef("}")
	}
}
