package web

import (
	"html"
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/rpki-kedge/kedge/internal/explain/pack"
)

const shortLesson = `kedge-lesson 1
title Mine
step First
story A <b>bold</b> <img src="https://tracker.example/"> story.
anchor root 10.0.0.0/8
ca isp 10.1.0.0/16
announce 10.1.0.0/16 AS1
form roa isp
goal route 10.1.0.0/16 AS1 valid
explain Well done.
step Second
roa isp 10.1.0.0/16 AS2
expect route 10.1.0.0/16 AS1 invalid
explain Another origin.
`

func (b *tab) dropLesson(content string) { b.drop(pack.Files{"mine.txt": []byte(content)}) }

var classLink = regexp.MustCompile(`id="lesson-link"[^>]*value="https://kedge.example/(#[^"]*)"`)

func TestALessonIsHandedOutAsALinkAndSolved(t *testing.T) {
	teacher := newTab(t)
	teacher.leavesStorageAlone(func() { teacher.dropLesson(shortLesson) })
	pupil := newTab(t)
	pupil.visit(html.UnescapeString(teacher.drawn(classLink)))
	pupil.shows(`A <b>bold</b> <img src="https://tracker.example/"> story.`)
	same(t, "markup from the file", strings.Contains(pupil.frame.HTML, "<img") || strings.Contains(pupil.frame.HTML, "<b>"), false)
	pupil.signROA("1", "10.1.0.0/16", "")
	pupil.shows("Solved", "Well done.")
	pupil.visit("#/lesson/own/2")
	pupil.reloaded().shows("Another origin.")
}

func TestEveryDownloadedLessonOpensAsItWas(t *testing.T) {
	t.Parallel()
	tab := newTab(t)
	for _, l := range course(t) {
		tab.visit("#/lesson/" + l.ID + "/99")
		want := tab.report()
		tab.dropLesson(string(tab.download("download-lesson")))
		same(t, l.ID+" opens as one's own", strings.HasPrefix(tab.frame.Route, "#/lesson/own/"), true)
		same(t, l.ID+": the report of its last step", tab.report(), want)
	}
}

func TestAnExplanationThatTheEngineContradictsIsHidden(t *testing.T) {
	tab := newTab(t)
	tab.dropLesson(strings.Replace(shortLesson, "AS2", "AS1", 1))
	tab.visit("#/lesson/own/2")
	tab.shows("line 13 of this lesson expects")
	same(t, "the explanation is shown", strings.Contains(tab.text(), "Another origin."), false)
}

func TestAMistakeInALessonNamesItsLine(t *testing.T) {
	tab := newTab(t)
	tab.dropLesson(shortLesson)
	address := tab.frame.Route
	for _, c := range [][3]string{
		{"kedge-lesson 1", "kedge-lesson 2", "line 1: a later release"},
		{"title Mine", "story Early", "line 2: \"story\" cannot come before the first step"},
		{"anchor root 10.0.0.0/8\n", "", "line 5: the first action must make the trust anchor"},
		{"ca isp 10.1.0.0/16", "ca ../isp 10.1.0.0/16", "line 6: name: a name has"},
		{"ca isp 10.1.0.0/16", "ca root 10.1.0.0/16", "line 6: name: there is a CA named root"},
		{"announce", "anounce", "line 7: a line cannot start with \"anounce\""},
		{"16 AS1\nform", "16 AS1 colour=red\nform", "line 7: \"colour=red\" is not expected here. Write announce PREFIX ORIGIN"},
		{"16 AS1\nform", "16 AS1 label=\"open\nform", "line 7: a quotation mark is missing"},
		{"form roa isp", "form roa nobody", "line 8: there is no CA named \"nobody\""},
		{"AS1 valid", "AS1 good", "line 9: state: it must be valid"},
		{"explain Well done.", "solution roa isp 10.1.0.1/16 AS1", "line 10: prefix"},
		{"explain Well done.", "question Why?", "line 11: the step that ends here, \"First\", has a question with fewer"},
		{"roa isp 10.1.0.0/16 AS2", "roa ips 10.1.0.0/16 AS2", "line 12: there is no CA named \"ips\""},
		{"expect route", "expect rout", "line 13: \"rout\" is not one of the conditions"},
		{"explain Another origin.", "picture cat", "line 14: \"cat\" is not one of these"},
	} {
		tab.dropLesson(strings.Replace(shortLesson, c[0], c[1], 1))
		tab.shows("Cannot open mine.txt: " + c[2])
		same(t, "the lesson after "+c[2], tab.frame.Route, address)
	}
	tab.visit(address[:len(address)-32])
	tab.shows("incomplete or damaged")
}

func TestALinkThatWorksOnlyHereIsNotOfferedWithoutAWarning(t *testing.T) {
	for address, isLocal := range map[string]bool{
		"file:///E:/kedge.html": true, "http://127.0.0.1:8080/": true, "http://[::1]/": true, "http://localhost/": true,
		"http://192.168.1.5:8080/": false, "https://kedge.example/": false,
	} {
		tab := &tab{browser: newBrowser(), t: t}
		tab.handle = New(tab.browser, address)
		tab.do("start", "", "#/lesson/as0/1")
		same(t, "a warning in a lesson at "+address, strings.Contains(tab.text(), "only on this computer"), isLocal)
		tab.visit("#/lab")
		same(t, "a warning in the lab at "+address, strings.Contains(tab.text(), "only on this computer"), isLocal)
	}
}

func TestLessonFormat1OpensWhole(t *testing.T) {
	fixture := func(name string) string {
		data, err := os.ReadFile("testdata/lesson-format-1/" + name)
		check(t, err)
		return string(data)
	}
	byLink, byFile := newTab(t), newTab(t)
	byLink.visit(strings.TrimSpace(fixture("link.txt")))
	byFile.dropLesson(fixture("lesson.txt"))
	for _, tab := range []*tab{byLink, byFile} {
		for _, step := range []string{"1", "2", "3", "4", "5"} {
			tab.visit("#/lesson/own/" + step)
			tab.do("guess", "0", "")
			tab.do("lab", "solve", "")
			tab.shows("Every keyword", "This is the end of step "+step+".")
		}
	}
	byFile.dropLesson(fixture("lab.txt"))
	byFile.shows("Make it valid again.", "Solved")
	byFile.do("lab", "undo", "")
	byFile.shows("university (revoked)", "not yet")
}
