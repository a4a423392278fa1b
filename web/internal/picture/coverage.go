package picture

import (
	"net/netip"

	g "maragu.dev/gomponents"

	"github.com/rpki-kedge/kedge/core/resources"
)

// A Strip is one labelled row of a Coverage.
type Strip struct {
	Label, Class string
	Resources    resources.Set
	// IsName keeps the label from being translated.
	IsName bool
}

const (
	columns = 256
	// asPerColumn keeps in view the AS numbers that have been given out.
	asPerColumn = 2048
)

// Extent says which part of a family Coverage draws.
func Extent(family resources.Family) string {
	switch family {
	case resources.IPv4:
		return "all of IPv4, in steps of a /8"
	case resources.IPv6:
		return "2000::/3, in steps of a /11"
	}
	return "AS0 to AS524287, in steps of 2,048"
}

// columnOf returns what a column stands for, and its name on the axis.
func columnOf(family resources.Family, column int) (resources.Range, string) {
	switch family {
	case resources.IPv4:
		first := netip.AddrFrom4([4]byte{byte(column)})
		return resources.Prefix(netip.PrefixFrom(first, 8)), first.String()
	case resources.IPv6:
		first := netip.AddrFrom16([16]byte{0x20 | byte(column>>3), byte(column << 5)})
		return resources.Prefix(netip.PrefixFrom(first, 11)), first.String()
	}
	first := uint32(column * asPerColumn)
	return resources.ASNumbers(first, first+asPerColumn-1), resources.ASNumbers(first, first).String()
}

// Coverage draws where in a family each strip has resources: a tall bar where it has a whole column, and a low one for a part.
func Coverage(family resources.Family, description string, strips []Strip) g.Node {
	const axis, rowHeight, barHeight = 1.3, 2.2, 0.9
	var nodes g.Group
	for column := 0; column < columns; column += columns / 4 {
		_, name := columnOf(family, column)
		x := float64(column) / columns
		nodes = append(nodes, upright("tick", x, 0.2, axis), label("small muted", "start", x+0.008, 1, name))
	}
	for row, strip := range strips {
		bottom := axis + rowHeight*float64(row+1)
		title := label("small strong", "start", 0, bottom-barHeight-0.2, shorten(strip.Label, 40))
		if strip.IsName {
			title = element("g", []string{"translate", "no"}, title)
		}
		nodes = append(nodes, title, bar("lane", 0, 1, bottom-barHeight, barHeight))
		heights := heightsOf(family, strip.Resources)
		for from, to := 0, 1; from < columns; from, to = to, to+1 {
			for to < columns && heights[to] == heights[from] {
				to++
			}
			if height := barHeight * heights[from]; height > 0 {
				nodes = append(nodes, bar("covered "+strip.Class, float64(from)/columns, float64(to)/columns, bottom-height, height))
			}
		}
	}
	return canvas("coverage", description, axis+rowHeight*float64(len(strips))+0.2, nodes)
}

func heightsOf(family resources.Family, set resources.Set) (heights [columns]float64) {
	for column := range heights {
		if r, _ := columnOf(family, column); set.Contains(resources.Of(r)) {
			heights[column] = 1
		} else if set.Overlaps(resources.Of(r)) {
			heights[column] = 0.4
		}
	}
	return heights
}
