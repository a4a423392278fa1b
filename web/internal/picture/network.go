package picture

import (
	"fmt"
	"math"
	"slices"

	g "maragu.dev/gomponents"
)

const (
	boxHeight = 3.4 // em
	rowGap    = 1.8 // em
	// boxShare is how much of its part of the longest row a box fills.
	boxShare = 0.83
)

// A Wire joins two boxes of a network, by their numbers.
type Wire struct {
	From, To uint32
	Class    string
	// HasArrow points at To, and IsBold makes that arrow stand out.
	HasArrow, IsBold bool
	// Mark is a few letters to put on the wire, near From.
	Mark string
}

type point struct{ x, y float64 }

// A grid places boxes in rows. Each row is shared out equally.
type grid struct {
	rows     [][]uint32
	boxWidth float64
}

// Network draws the boxes, which are HTML, in their rows, and the wires between them.
func Network(rows [][]uint32, wires []Wire, box func(number uint32) g.Node) g.Node {
	columns := 3
	for _, row := range rows {
		columns = max(columns, len(row))
	}
	layout := grid{rows, boxShare / float64(columns)}
	height := topOf(len(rows)) - rowGap
	var lines, marks, boxes g.Group
	for _, w := range wires {
		course := layout.course(w.From, w.To)
		lines = append(lines, wire(w, course))
		marks = append(marks, g.If(w.Mark != "", markBetween(course[0], course[1], w.Mark)))
		for _, p := range course {
			height = max(height, p.y)
		}
	}
	for _, number := range slices.Concat(rows...) {
		row, x := layout.find(number)
		left := x - layout.boxWidth/2
		place := []string{"x", percent(left), "y", em(topOf(row)), "width", percent(layout.boxWidth), "height", em(boxHeight)}
		boxes = append(boxes, element("foreignObject", place, box(number)))
	}
	class := "network"
	if columns > 3 {
		class += " crowded"
	}
	return element("svg", []string{"class", class, "width", "100%", "height", em(height)}, arrowheads(), lines, boxes, marks)
}

func topOf(row int) float64 { return float64(row) * (boxHeight + rowGap) }

// find returns a box's row, and the middle of its width.
func (l grid) find(number uint32) (row int, x float64) {
	row = slices.IndexFunc(l.rows, func(numbers []uint32) bool { return slices.Contains(numbers, number) })
	return row, (float64(slices.Index(l.rows[row], number)) + 0.5) / float64(len(l.rows[row]))
}

// course leads from one box's edge to another's. It never passes behind a third, which would look like two wires.
func (l grid) course(from, to uint32) []point {
	fromRow, fromX := l.find(from)
	toRow, toX := l.find(to)
	if fromRow > toRow {
		back := l.course(to, from)
		slices.Reverse(back)
		return back
	}
	top, bottom := topOf(fromRow), topOf(fromRow)+boxHeight
	isBeside := math.Abs(toX-fromX)*float64(len(l.rows[fromRow])) < 1.5
	if fromRow == toRow && isBeside {
		toEdge := math.Copysign(l.boxWidth/2, toX-fromX)
		return []point{{fromX + toEdge, top + boxHeight/2}, {toX - toEdge, top + boxHeight/2}}
	}
	// A wire leaves a box on the side to which it goes, so that the wires of one box do not meet.
	lean := max(-0.4, min(0.4, toX-fromX)) * l.boxWidth * 0.8
	start, end := point{fromX + lean, bottom}, point{toX - lean, topOf(toRow)}
	if fromRow == toRow {
		return []point{start, {(fromX + toX) / 2, bottom + rowGap/2}, {end.x, bottom}}
	}
	course := []point{start}
	for row := fromRow + 1; row < toRow; row++ {
		x := l.gapNear(row, (fromX+toX)/2)
		course = append(course, point{x, topOf(row)}, point{x, topOf(row) + boxHeight})
	}
	return append(course, end)
}

// gapNear is the nearest place at which a wire can cross the row.
func (l grid) gapNear(row int, x float64) float64 {
	const margin = 0.02
	for _, number := range l.rows[row] {
		if _, middle := l.find(number); math.Abs(x-middle) < l.boxWidth/2+margin {
			return middle + math.Copysign(l.boxWidth/2+margin, x-middle)
		}
	}
	return x
}

func wire(w Wire, course []point) g.Node {
	class, head := "wire "+w.Class, ""
	switch {
	case w.IsBold:
		class, head = class+" pointing bold", "url(#bold-head)"
	case w.HasArrow:
		class, head = class+" pointing", "url(#thin-head)"
	}
	var parts g.Group
	for i, to := range course[1:] {
		from := course[i]
		ends := []string{"x1", percent(from.x), "y1", em(from.y), "x2", percent(to.x), "y2", em(to.y)}
		parts = append(parts, element("line", ends, g.If(head != "" && i == len(course)-2, g.Attr("marker-end", head))))
	}
	// With another id the page makes the wire anew. WebKit does not draw a head that is added to an existing line.
	id := fmt.Sprintf("wire-%d-%d-%t-%t", w.From, w.To, w.HasArrow, w.IsBold)
	return element("g", []string{"id", id, "class", class}, parts)
}

func markBetween(from, towards point, content string) g.Node {
	const along, toMiddleOfLetter = 0.45, 0.36
	x, y := from.x+along*(towards.x-from.x), from.y+along*(towards.y-from.y)+toMiddleOfLetter
	return element("g", []string{"translate", "no"}, label("cross", "middle", x, y, content))
}

// arrowheads are one for each colour, because not every browser lets a marker take the colour of its line.
func arrowheads() g.Node {
	head := func(id, size string) g.Node {
		return element("marker", []string{
			"id", id, "viewBox", "0 0 10 10", "refX", "9", "refY", "5", "markerWidth", size, "markerHeight", size, "orient", "auto",
		}, element("path", []string{"d", "M0 0L10 5L0 10z"}))
	}
	return g.El("defs", head("thin-head", "5"), head("bold-head", "3.2"))
}
