package site

import (
	"encoding/json"
	"fmt"
	"html"
	"io/fs"
	"path"
	"strings"
	"unicode/utf8"
)

// A textFolder is one folder of texts/: the lessons, or a language. The page fetches it when it first needs it.
type textFolder struct {
	name string
	// packed is JSON that has the content of each file by its name.
	packed []byte
	// language is the name of the language in its own words, and is empty for the lessons.
	language string
}

// stem is the start of its file's name, and its id in kedge.html.
func (f textFolder) stem() string { return "texts-" + f.name }

func (f textFolder) fileName() string { return hashedName(f.stem(), ".json", f.packed) }

// languageOptions is the HTML of the switch's choices, apart from English.
func languageOptions(folders []textFolder) (options string) {
	for _, f := range folders {
		if f.language != "" {
			options += fmt.Sprintf(`<option value="%[1]s" lang="%[1]s" translate="no">%s</option>`,
				html.EscapeString(f.name), html.EscapeString(f.language))
		}
	}
	return options
}

func gatherTexts(checkout fs.FS) (folders []textFolder, err error) {
	paths, err := fs.Glob(checkout, "texts/*/*.txt")
	if err != nil {
		return nil, err
	}
	var names []string
	files := map[string]map[string]string{}
	for _, file := range paths {
		data, err := fs.ReadFile(checkout, file)
		if err != nil {
			return nil, err
		}
		if !utf8.Valid(data) {
			return nil, fmt.Errorf("%s is not in UTF-8", file)
		}
		name := path.Base(path.Dir(file))
		if files[name] == nil {
			names, files[name] = append(names, name), map[string]string{}
		}
		files[name][path.Base(file)] = string(data)
	}
	for _, name := range names {
		packed, err := json.Marshal(files[name])
		if err != nil {
			return nil, err
		}
		folders = append(folders, textFolder{name: name, packed: packed, language: strings.Trim(files[name]["name.txt"], "\ufeff \r\n")})
	}
	return folders, nil
}
