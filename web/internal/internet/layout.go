package internet

import "slices"

// longestRow is how many ASes fit side by side on a phone.
const longestRow = 4

// Rows lays the ASes out from the top down, each provider above its customers.
func (n Network) Rows() (rows [][]uint32) {
	tiers := make([][]uint32, len(n.ases))
	for _, as := range n.ases {
		tier := n.tierOf(as.Number)
		tiers[tier] = append(tiers[tier], as.Number)
	}
	for _, tier := range tiers {
		rows = slices.AppendSeq(rows, slices.Chunk(tier, longestRow))
	}
	for n.shortenLinks(rows) {
		continue
	}
	return rows
}

// tierOf is the AS's depth. One that has only peers stands beside the first of them.
func (n Network) tierOf(number uint32) int {
	neighbours := n.Neighbours(number)
	if len(neighbours) > 0 && !slices.ContainsFunc(neighbours, func(other Neighbour) bool { return other.Relation != Peer }) {
		return n.depthOf(neighbours[0].Number)
	}
	return n.depthOf(number)
}

// depthOf is the length of the longest chain of providers above the AS.
func (n Network) depthOf(number uint32) (depth int) {
	for _, neighbour := range n.Neighbours(number) {
		if neighbour.Relation == Provider {
			depth = max(depth, n.depthOf(neighbour.Number)+1)
		}
	}
	return depth
}

// shortenLinks moves one AS within its row if that makes the links shorter, and reports whether it did.
func (n Network) shortenLinks(rows [][]uint32) bool {
	const roundingError = 1e-9
	before := n.widthOfLinks(rows)
	for i, row := range rows {
		for from, number := range row {
			for to := range row {
				rows[i] = slices.Insert(slices.Concat(row[:from], row[from+1:]), to, number)
				if n.widthOfLinks(rows) < before-roundingError {
					return true
				}
			}
		}
		rows[i] = row
	}
	return false
}

// widthOfLinks adds up squares, so that one long link counts for more than two short ones.
func (n Network) widthOfLinks(rows [][]uint32) (sum float64) {
	centres := map[uint32]float64{}
	for _, row := range rows {
		for i, number := range row {
			centres[number] = (float64(i) + 0.5) / float64(len(row))
		}
	}
	for _, l := range n.links {
		width := centres[l.A] - centres[l.B]
		sum += width * width
	}
	return sum
}
