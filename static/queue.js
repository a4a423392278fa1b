// Sends actions to the engine one at a time, and keeps body[data-state] true.
import { say } from "./language.js";
import { adviseOnLooseFiles, save, show, showFailure, showProgress } from "./screen.js";
import { actions } from "./typing.js";

/**
 * @typedef {import("./messages").Action} Action
 * @typedef {{action: Action | Promise<Action>, number: number, live?: Element}} Waiting
 */

/** @type {Waiting[]} */
const waiting = [];
/** @type {Worker | undefined} */
let engine;
/** @type {Waiting | undefined} The action that the engine is working on. */
let current;
let hashWhenSent = "";
let isCancelled = false;
let isUnsaved = false;

/** @param {Waiting | undefined} item */
const nameOf = (item) => (item?.action instanceof Promise ? "drop" : item?.action.action);

/** @param {Waiting} item */
const isNavigation = (item) => nameOf(item) === "start" || nameOf(item) === "navigate";

/** Whether leaving the page would lose changes. A draft is stored only once the engine has answered. */
export const wouldLoseChanges = () => isUnsaved || [current, ...waiting].some((item) => nameOf(item) === "draft");

/** @param {"busy" | "idle"} state */
function setState(state) {
  if (document.body.dataset.state !== "failed") document.body.dataset.state = state;
  document.getElementById("app")?.setAttribute("aria-busy", String(state === "busy"));
}

/**
 * @param {Action | Promise<Action>} action
 * @param {Element} [live] The field that is being typed in or dragged. Only its latest value matters.
 * @param {boolean} [repeats] Whether doing it twice in a row is meant.
 */
export function send(action, live, repeats) {
  // A second press before the first is answered was aimed at a screen that is out of date.
  const canRepeat = repeats || live || action instanceof Promise || action.files;
  if (!canRepeat && JSON.stringify(action) === JSON.stringify((waiting.at(-1) ?? current)?.action)) return;
  if (live && waiting.at(-1)?.live === live) waiting.pop();
  waiting.push({ action, live, number: ++actions.made });
  if (document.body.dataset.state === "idle") {
    showProgress(say("Working"));
    setState("busy");
  }
  void sendNext();
}

async function sendNext() {
  const next = engine && !current && waiting.shift();
  if (!next) return;
  current = next;
  isCancelled = false;
  // Listing a dropped folder takes a while, and the engine has nothing to cancel until it is done.
  let action = await next.action;
  if (isCancelled && next.action instanceof Promise) action = { action: "navigate", value: location.hash };
  adviseOnLooseFiles(action.files?.length ?? 0);
  hashWhenSent = location.hash;
  engine?.postMessage({ type: "action", action });
}

/** @param {Worker} worker */
export function connect(worker) {
  engine = worker;
  void sendNext();
}

export function cancel() {
  // The address and what was typed are on the screen already, and without its start the engine would never show a page.
  waiting.splice(0, waiting.length, ...waiting.filter((item) => isNavigation(item) || item.live));
  isCancelled = true;
  engine?.postMessage({ type: "cancel" });
}

/** @param {string} route */
function follow(route) {
  const isHome = route === "#/" && location.hash === "";
  // If the address has changed meanwhile, that navigation is still to come.
  if (!current || hashWhenSent !== location.hash || waiting.some(isNavigation) || route === location.hash || isHome) return;
  try {
    if (current.live || isNavigation(current)) history.replaceState(null, "", route);
    else history.pushState(null, "", route);
  } catch {
    // A browser may refuse when the address changes too often, as while typing. The next answer brings it up to date.
  }
}

/** @param {import("./messages").FromEngine} message */
export function receive(message) {
  switch (message.type) {
    case "progress":
      return showProgress(message.message);
    case "download":
      return save(message.name, message.content);
    case "failure":
      return showFailure(`${say("Kedge's engine has stopped:")} ${message.message}`);
    case "frame":
      actions.answered = current?.number ?? 0;
      isUnsaved = message.frame.unsaved;
      show(message.frame, nameOf(current) === "drop" || nameOf(current) === "paste");
      follow(message.frame.route);
      current = undefined;
      setState(waiting.length > 0 ? "busy" : "idle");
      void sendNext();
  }
}
