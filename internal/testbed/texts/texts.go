// Package texts gives the lessons and the languages to a page that runs without a browser.
package texts

import (
	"errors"
	"os"
	"path/filepath"
)

// Read returns the content of each file in one folder of the checkout's texts/, by its name.
func Read(checkout, folder string) (map[string]string, error) {
	paths, _ := filepath.Glob(filepath.Join(checkout, "texts", folder, "*.txt")) // a bad pattern finds nothing
	if paths == nil {
		return nil, errors.New("this copy of Kedge was built without them")
	}
	files := map[string]string{}
	for _, path := range paths {
		data, err := os.ReadFile(path)
		if err != nil {
			return nil, err
		}
		files[filepath.Base(path)] = string(data)
	}
	return files, nil
}
