package site

import (
	"encoding/json"
	"fmt"
	"path/filepath"
	"strings"

	"github.com/evanw/esbuild/pkg/api"
)

// bundle joins a module and its imports into one classic script, because a page on disk cannot import modules.
// The script can use each of the constants by name. It is safe inside a script element.
func bundle(folder, entry string, constants map[string]any) (string, error) {
	folder, err := filepath.Abs(folder)
	if err != nil {
		return "", err
	}
	definitions := map[string]string{}
	for name, value := range constants {
		literal, err := json.Marshal(value)
		if err != nil {
			return "", err
		}
		definitions[name] = string(literal)
	}
	result := api.Build(api.BuildOptions{
		AbsWorkingDir:    folder, // the script names its modules relative to this, so every checkout gives the same bytes
		EntryPoints:      []string{"./" + entry},
		Bundle:           true,
		Format:           api.FormatIIFE,
		MinifyWhitespace: true, // names stay, so that an error in the console can be traced
		MinifySyntax:     true,
		Define:           definitions,
		TsconfigRaw:      `{"compilerOptions": {"alwaysStrict": true}}`, // modules are strict, so the script must be too
	})
	if len(result.Errors) > 0 {
		messages := api.FormatMessages(result.Errors, api.FormatMessagesOptions{Kind: api.ErrorMessage})
		return "", fmt.Errorf("bundling %s:\n%s", entry, strings.Join(messages, ""))
	}
	return string(result.OutputFiles[0].Contents), nil
}
