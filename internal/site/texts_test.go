package site

import (
	"strings"
	"testing"
	"testing/fstest"
)

func TestEachFolderOfTextsIsOneFile(t *testing.T) {
	checkout := fstest.MapFS{}
	if folders, err := gatherTexts(checkout); folders != nil || err != nil {
		t.Fatalf("without texts: %v, %v", folders, err)
	}
	for _, name := range []string{"README.md", "lessons/a.txt", "lessons/b.txt", "lessons/b.txt~", "more/a.txt"} {
		checkout["texts/"+name] = &fstest.MapFile{Data: []byte(name)}
	}
	folders, err := gatherTexts(checkout)
	if err != nil || len(folders) != 2 || string(folders[0].packed) != `{"a.txt":"lessons/a.txt","b.txt":"lessons/b.txt"}` {
		t.Fatalf("got %s, %v", folders, err)
	}
	checkout["texts/more/a.txt"].Data = []byte("Espa\xf1ol")
	if _, err := gatherTexts(checkout); err == nil || !strings.Contains(err.Error(), "texts/more/a.txt") {
		t.Errorf("a file in Latin-1 gives %v", err)
	}
}

func TestAFolderWithANameIsALanguage(t *testing.T) {
	folders, err := gatherTexts(fstest.MapFS{"texts/lessons/index.txt": {}, "texts/fr/name.txt": {Data: []byte("Français\r\n")}})
	if got := languageOptions(folders); err != nil || got != `<option value="fr" lang="fr" translate="no">Français</option>` {
		t.Errorf("got %s, %v", got, err)
	}
}
