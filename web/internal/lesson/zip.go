package lesson

import (
	"fmt"
	"time"

	"github.com/rpki-kedge/kedge/core/validate"
	"github.com/rpki-kedge/kedge/internal/explain/pack"
)

// AddInstructions adds to a step's files what the command needs to repeat it. name is that of the zip that will hold them.
func AddInstructions(files pack.Files, name, title string, options validate.Options) {
	command := "kedge validate --at " + options.At.Format(time.RFC3339)
	if options.Strict {
		command += " --algorithm strict"
	}
	if options.State != nil {
		files["state.json"], command = options.State.Encode(), "unzip "+name+" state.json\n    "+command+" --state state.json"
	}
	files["README.txt"] = fmt.Appendf(nil, "%s\n\nThese objects are for teaching. Their keys are public, so never trust this TAL\n"+
		"in a real validator. To repeat the step:\n\n    %s %s\n", title, command, name)
	if options.Order != nil || options.Manual {
		files["README.txt"] = append(files["README.txt"], "\nIt does not repeat a swap of certificates, or the manual rollover mode.\n"...)
	}
}
