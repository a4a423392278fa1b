// Puts what the engine says on the screen.
import { showLanguage } from "./language.js";
import { morph } from "./morph.js";
import { isBeingTyped } from "./typing.js";

/** @param {string} id */
export const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

const app = byId("app");
let shownRoute = "";

/** @type {(route: string, name: string) => string} */
const parameter = (route, name) => new URLSearchParams(route.split("?")[1]).get(name) ?? "";

/** @param {string} route */
const spaceOf = (route) => route.match(/^#\/(lesson\/[^/]*\/\d+|lessons|example|lab|shared)?/)?.[0];

/** @param {string} route */
const questionOf = (route) => (route.includes("/ask?") ? parameter(route, "q") : "");

const banners = () => [...document.querySelectorAll("#notices > *")].map((banner) => banner.id || banner.textContent);

/** @param {Element | null} element */
function reveal(element) {
  const top = element?.getBoundingClientRect().top ?? NaN;
  if (top < byId("header").getBoundingClientRect().bottom || top > innerHeight * 0.7) element?.scrollIntoView();
}

/** @type {(id: string, value: string) => void} */
function fill(id, value) {
  const field = /** @type {HTMLInputElement} */ (byId(id));
  if (!isBeingTyped(field) && field.value !== value) field.value = value;
}

/**
 * @param {import("./messages").Frame} frame
 * @param {boolean} isDrop
 */
export function show({ route, ...frame }, isDrop) {
  const focused = document.activeElement;
  const earlierBanners = banners();
  const isNew = (/** @type {(route: string) => unknown} */ part) => part(route) !== part(shownRoute);
  morph(app, frame.html);
  document.title = `${frame.title} · Kedge`;
  void showLanguage(frame.language);
  fill("at", frame.at);
  byId("at").setAttribute("aria-invalid", String(frame.badTime));
  byId("now").setAttribute("aria-pressed", String(!frame.pinned));
  for (const link of byId("sections").children) link.setAttribute("aria-current", String(link.id === `section-${frame.section}`));
  if (isNew(questionOf) && questionOf(route)) fill("ask", questionOf(route).includes("\n") ? "" : questionOf(route));
  if (isNew(spaceOf)) app.querySelectorAll("form").forEach((form) => form.reset());

  const hasNews = isDrop || byId("notice") || banners().some((banner) => !earlierBanners.includes(banner));
  if (hasNews || (shownRoute && isNew(spaceOf))) scrollTo(0, 0);
  else if (parameter(route, "object") && isNew((r) => parameter(r, "object"))) reveal(byId("detail"));
  else if (byId("router") && isNew((r) => parameter(r, "as"))) reveal(byId("router"));
  else if (parameter(route, "show") === "preflight" && isNew((r) => r.split("?")[0] + parameter(r, "show"))) reveal(byId("preflight"));
  else if (isNew(questionOf) || (shownRoute && isNew((r) => r.split("?")[0]))) reveal(byId(route === spaceOf(route) ? "app" : "tabs"));
  // The keyboard must not be thrown back to the top when its control is gone.
  if (focused && !focused.isConnected) (byId("detail") ?? byId("question") ?? app).focus({ preventScroll: true });
  shownRoute = route;
}

/**
 * @param {string} message
 * @param {number} [fraction] Without it there is no bar, as an endless animation would slow the work.
 */
export function showProgress(message, fraction) {
  byId("progress-text").textContent = message;
  Object.assign(byId("progress-bar"), { hidden: fraction === undefined, value: fraction ?? 0 });
}

/** @param {number} count The loose files that are on their way in. */
export function adviseOnLooseFiles(count) {
  const slowFrom = 1000;
  byId("loose-advice").hidden = count < slowFrom;
}

/** @param {string} message */
export function showFailure(message) {
  byId("failure-text").textContent = message;
  byId("failure").hidden = false;
  document.body.dataset.state = "failed";
  scrollTo(0, 0);
}

/**
 * @param {string} name
 * @param {Blob} content
 */
export function save(name, content) {
  const link = Object.assign(document.createElement("a"), { href: URL.createObjectURL(content), download: name });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}
