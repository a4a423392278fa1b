// The entry point of kedge.html. No other file lies beside it, so it also shows the manual, as in kedge.html?docs/trust.html.
import { startDisplay } from "./display.js";
import { embedded } from "./packed.js";

/** @type {() => Promise<Record<string, string>>} The HTML of each page, by its path. */
const readManual = async () => new Response(await embedded("manual-pages")).json();

/** @param {string} path */
async function showManual(path) {
  startDisplay();
  document.body.hidden = true;
  const pages = await readManual();
  document.documentElement.innerHTML = pages[path] ?? pages["docs/README.html"];
  // The heading was not there yet when the browser looked for it.
  document.getElementById(location.hash.slice(1))?.scrollIntoView();
}

/**
 * Points a link to the manual at this file, just before the browser uses it.
 * @param {Event} event
 */
function redirectManualLink({ target }) {
  const link = target instanceof Element ? target.closest('a[href^="docs/"]') : null;
  link?.setAttribute("href", `?${link.getAttribute("href")}`);
}

if (location.search.startsWith("?docs/")) {
  showManual(location.search.slice(1));
} else {
  for (const type of ["click", "auxclick", "contextmenu"]) addEventListener(type, redirectManualLink);
  import("./page.js");
}
