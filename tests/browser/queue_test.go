package browser

import (
	"testing"

	"github.com/rpki-kedge/kedge/internal/testbed/chromium"
	"github.com/rpki-kedge/kedge/internal/testbed/forms"
)

func TestCancelKeepsTheAddressAndThePageTogether(t *testing.T) {
	t.Parallel()
	tab := open(t, "#/example")
	entries := chromium.Eval[int](tab, `history.length`)
	chromium.Eval[any](tab, `for (const id of ["now", "now", "tab-tiebreak", "cancel"]) document.getElementById(id).click()`)
	tab.Idle()
	shows(t, tab, "#views [aria-current]", "Tiebreak")
	chromium.Eval[any](tab, `for (const id of ["now", "now", "tab-paths"]) document.getElementById(id).click()`)
	tab.Idle()
	equal(t, "the address", chromium.Eval[string](tab, `location.hash`), "#/example/paths")
	equal(t, "new entries in the history", chromium.Eval[int](tab, `history.length`)-entries, 2)
}

func TestCancelWhileAFolderIsListed(t *testing.T) {
	t.Parallel()
	tab := open(t, "")
	chromium.Eval[any](tab, `{
		const entryOf = DataTransferItem.prototype.webkitGetAsEntry;
		DataTransferItem.prototype.webkitGetAsEntry = function () {
			queueMicrotask(() => document.getElementById("cancel").click());
			return entryOf.call(this);
		};
	}`)
	tab.Drop(onDisk(t, forms.Clean())...)
	shows(t, tab, "main", "Drop RPKI files")
}

func TestADropThatCannotBeListedDoesNotStopThePage(t *testing.T) {
	t.Parallel()
	tab := open(t, "")
	chromium.Eval[any](tab, `void (DataTransferItem.prototype.webkitGetAsEntry = () => { throw new Error("refused"); })`)
	tab.Drop(onDisk(t, forms.Clean())...)
	shows(t, tab, "#notice.error", "no files")
}
