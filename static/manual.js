// The script of the manual's hosted pages. They follow the Dark and Projector choices that were made in Kedge.
import { startDisplay } from "./display.js";
import { suggestDownload } from "./get-command.js";

startDisplay();
suggestDownload();
