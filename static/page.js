// The page's entry point: it starts the engine and forwards events to it.
import { startDisplay } from "./display.js";
import { filesIn, named } from "./dropping.js";
import { startEngine } from "./engine.js";
import { suggestDownload } from "./get-command.js";
import { say, startLanguage } from "./language.js";
import { listenForPresenter } from "./presenting.js";
import { cancel, connect, receive, send, wouldLoseChanges } from "./queue.js";
import { adviseOnLooseFiles, byId, showFailure, showProgress } from "./screen.js";

/** @typedef {HTMLInputElement | HTMLTextAreaElement | HTMLSelectElement} Field */

/**
 * @param {Event} event
 * @param {string} selector
 * @returns {HTMLElement | null}
 */
const within = (event, selector) => (event.target instanceof Element ? event.target.closest(selector) : null);

/** @param {HTMLElement} element */
const actionOf = ({ dataset }) => ({ action: dataset.action ?? "", arg: dataset.arg, value: dataset.value });

/** @param {MouseEvent} event */
function onClick(event) {
  const link = within(event, 'a[href^="#/"]')?.getAttribute("href");
  const button = within(event, "button");
  const repeats = button?.dataset.repeats !== undefined; // it stays in its place, and each click counts
  if (event.detail > 1 && (link || button) && !repeats) {
    event.preventDefault(); // the second half of a double click, which would land on whatever the first put there
  } else if (link && !event.ctrlKey && !event.metaKey && !event.shiftKey) {
    event.preventDefault();
    within(event, ".pager")?.parentElement?.scrollIntoView();
    if (link === location.hash && within(event, "#lesson")) byId("tabs")?.scrollIntoView();
    if (link !== location.hash) history.pushState(null, "", link);
    send({ action: "navigate", value: link });
  } else if (within(event, "#skip")) {
    event.preventDefault();
    byId("app").focus();
  } else if (button?.dataset.action) {
    send(actionOf(button), undefined, repeats);
  } else if (button?.dataset.pick) {
    byId(button.dataset.pick).click();
  } else if (button?.dataset.copy) {
    const field = /** @type {HTMLInputElement} */ (byId(button.dataset.copy));
    field.select(); // for copying by hand, where there is no clipboard to write to
    navigator.clipboard?.writeText(field.value).then(() => (button.textContent = say("Copied")), () => {});
  } else if (button?.dataset.reload !== undefined) {
    location.reload();
  }
}

/** @param {Event} event */
function onFieldEvent(event) {
  const field = /** @type {Field | null} */ (within(event, ":is(input, textarea, select)[data-action]"));
  const isLive = field?.dataset.live !== undefined || field?.dataset.stops !== undefined;
  if (!field || isLive !== (event.type === "input")) return;
  if (field instanceof HTMLInputElement && field.files) {
    const files = named(field.files);
    field.value = ""; // so that the same file can be chosen again
    if (files.length > 0) send({ ...actionOf(field), files });
    return;
  }
  const value = field.dataset.stops?.split(" ")[Number(field.value)] ?? field.value;
  send({ ...actionOf(field), value }, isLive ? field : undefined);
}

/** @param {SubmitEvent} event */
function onSubmit(event) {
  event.preventDefault();
  const form = /** @type {HTMLFormElement} */ (event.target);
  send({ ...actionOf(form), form: Object.fromEntries([...new FormData(form)].map(([name, value]) => [name, String(value)])) });
  if (form.dataset.reset !== undefined) form.reset();
}

/** @param {number} count */
function showListing(count) {
  showProgress(say("Found {number} files and folders", count));
  adviseOnLooseFiles(count);
}

/** @param {number} fraction */
const showDownload = (fraction) => showProgress(say("Downloading the engine: {number}%", Math.round(100 * fraction)), fraction);

/**
 * Takes files from anywhere, and text unless it is meant for a field.
 * @param {Event} event
 * @param {DataTransfer | null} transfer
 */
function accept(event, transfer) {
  const text = transfer?.getData("text/plain") ?? "";
  if (transfer?.types.includes("Files")) {
    const side = within(event, "[data-side]")?.dataset.side;
    const action = side ? { action: "side-drop", arg: side } : { action: "drop" };
    send(filesIn(transfer, showListing).catch(() => []).then((files) => ({ ...action, files })));
  } else if (text && !within(event, "input, textarea")) {
    send({ action: "paste", value: text });
  } else if (within(event, "#ask") && /[\r\n]/.test(text.trim())) {
    send({ action: "ask", value: text }); // a field of one line would run the lines of a list together
  } else {
    return;
  }
  event.preventDefault();
}

/**
 * @param {boolean} on
 * @param {HTMLElement | null} [target] The side of a comparison that would take the drop.
 */
function highlight(on, target) {
  document.body.classList.toggle("dragging", on);
  for (const side of document.querySelectorAll("[data-side]")) side.classList.toggle("targeted", side === target);
}

function listenForDrops() {
  let isOwnDrag = false;
  addEventListener("dragstart", () => (isOwnDrag = true));
  addEventListener("dragend", () => (isOwnDrag = false));
  addEventListener("dragover", (event) => {
    if (isOwnDrag) return;
    event.preventDefault();
    highlight(true, within(event, "[data-side]"));
  });
  addEventListener("dragleave", (event) => highlight(event.relatedTarget !== null && !isOwnDrag));
  addEventListener("drop", (event) => {
    highlight(false);
    if (!isOwnDrag) accept(event, event.dataTransfer);
  }, true);
  addEventListener("paste", (event) => accept(event, event.clipboardData));
}

const offline = kedgeBuild.wasm ? navigator.serviceWorker : undefined;

// A new release may take over while the engine is still loading, so this starts first.
let isUpdate = Boolean(offline?.controller);
offline?.addEventListener("controllerchange", () => {
  byId("update").hidden = !isUpdate;
  isUpdate = true;
});

startDisplay();
listenForDrops();
listenForPresenter();
suggestDownload();
addEventListener("click", onClick);
addEventListener("input", onFieldEvent, true);
addEventListener("change", onFieldEvent, true);
addEventListener("submit", onSubmit);
addEventListener("beforeunload", (event) => wouldLoseChanges() && event.preventDefault());
addEventListener("hashchange", () => send({ action: "navigate", value: location.hash }));
byId("cancel").addEventListener("click", cancel);
send({ action: "start", arg: startLanguage(), value: location.hash });
startEngine(kedgeBuild, showDownload, receive).then(
  (worker) => {
    showProgress(say("Starting the engine"));
    connect(worker);
    offline?.register("service-worker.js").catch(() => {}); // the page works all the same while there is a network
  },
  (error) => showFailure(`${say("Kedge's engine could not start:")} ${say(error.message)}.`),
);
