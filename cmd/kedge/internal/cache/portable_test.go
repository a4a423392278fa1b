package cache

import (
	"strings"
	"testing"
)

func TestNamesThatASystemCannotHold(t *testing.T) {
	for location, illegalOn := range map[string]string{
		"h:8873/m/": "windows", "[2001:db8::1]/m/": "windows", "h./m/": "windows", "h/m/ca./a.roa": "windows", "h/m/NUL.roa": "windows",
		"h/m/com1/": "windows", "aux.example/m/": "windows", "h/m/MEMBER~1/a.roa": "windows", "h/" + strings.Repeat("a/", 400): "darwin",
		"h/m/null.roa": "", "h/m/a.con.roa": "", "h/~ca/a.roa": "",
	} {
		for _, system := range []string{"linux", "darwin", "windows"} {
			if got := isLegalOn(system, location); got != (system != illegalOn) {
				t.Errorf("%.30s on %s: got %t", location, system, got)
			}
		}
	}
}

func TestTheFirstSpellingKeepsItsPlace(t *testing.T) {
	spellings := Spellings{}
	for _, location := range []string{"h/m/ca/a.roa", "h/m/ca/a.roa", "h/m/ca/B.roa", "h/m/Other/a.roa"} {
		if !spellings.Claim(location) {
			t.Errorf("%s is refused", location)
		}
	}
	for _, location := range []string{"h/m/ca/A.roa", "h/m/CA/c.roa", "h/m/ca/a.ROA/d.roa"} {
		if spellings.Claim(location) || !Spellings(nil).Claim(location) {
			t.Errorf("%s must be refused only where case is ignored", location)
		}
	}
}

func TestStoresThatDifferOnlyByCase(t *testing.T) {
	c := openWith(t)
	for other, want := range map[string]bool{"h/Repo/": true, "h/repo/CA/": true, "h/repo/": false, "h/repo/b": false, "g/Repo/": false} {
		for _, c.ignoresCase = range []bool{true, false} {
			if got := c.Rsync("h/repo/ca/", true).MayClashWith(c.Rsync(other, false)); got != (want && c.ignoresCase) {
				t.Errorf("%s, where ignoring case is %t: got %t", other, c.ignoresCase, got)
			}
		}
	}
}

func TestAnchorsThatDifferOnlyByCase(t *testing.T) {
	c := openWith(t, "tals/Demo.tal", "tals/Demo.constraints")
	c.ignoresCase = true
	if err := c.WriteAnchors(map[string][]byte{"tals/a.tal": {1}, "tals/A.tal": {2}}); err == nil {
		t.Error("one would replace the other")
	}
	expectFiles(t, c.dir, "tals/Demo.tal", "tals/Demo.constraints")
	must(t, c.WriteAnchors(map[string][]byte{"tals/demo.tal": {1}, "tals/demo.constraints": {2}}))
	expectFiles(t, c.dir, "tals/demo.tal", "tals/demo.constraints")
}
