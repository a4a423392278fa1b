// Chooses the language, and translates what lies around the views. web/internal/language translates the views, from the same files.
import { chosenLanguage, rememberLanguage } from "./display.js";
import { textsOf } from "./texts.js";

const english = "en";
const readableAttributes = ["aria-label", "data-label", "placeholder", "title"];
const menu = /** @type {HTMLSelectElement} */ (document.getElementById("language"));

/** @type {Map<string, string>} */
let translations = new Map();
let wanted = english;

/** The English of index.html, by its text node or attribute. */
const frame = new Map(frameNodes().map((node) => [node, node.nodeValue ?? ""]));

function frameNodes() {
  const elements = [...document.querySelectorAll("body, body *")].filter((e) => !e.closest("script, [translate=no], [lang=en]:not(html)"));
  return elements.flatMap((element) => [
    ...[...element.childNodes].filter((node) => node instanceof Text),
    ...[...element.attributes].filter(({ name }) => readableAttributes.includes(name)),
  ]);
}

/**
 * Translates sentences of frame.txt. The page's own scripts need no placeholder but {number}.
 * @param {string} text
 * @param {number} [number]
 */
export function say(text, number = 0) {
  const translated = text.replace(/\w.*?(?=\. |[.:]?\s*$)/g, (sentence) => translations.get(sentence) ?? sentence);
  return translated.replace("{number}", number.toLocaleString(document.documentElement.lang));
}

/** @param {string} content */
function entriesOf(content) {
  const lines = content.split("\n").map((line) => line.trim().replace(/[.:]$/, ""));
  return new Map(lines.flatMap((line, i) => (line.startsWith("=") ? [[lines[i - 1], line.slice(1).trim()]] : [])));
}

/**
 * Puts the frame in a language. If that cannot be loaded, the engine says so.
 * @param {string} tag
 */
export async function showLanguage(tag) {
  menu.value = tag;
  if (tag === wanted) return;
  wanted = tag;
  const files = tag === english ? {} : await textsOf(tag).catch(() => undefined);
  if (tag !== wanted) return;
  if (files) translateFrame(tag, files["frame.txt"] ?? "");
  else wanted = document.documentElement.lang;
}

/**
 * @param {string} tag
 * @param {string} content
 */
function translateFrame(tag, content) {
  translations = entriesOf(content);
  document.documentElement.lang = tag;
  menu.parentElement?.setAttribute("data-tag", tag);
  for (const [node, text] of frame) {
    const isEngines = node.parentElement?.closest("body:not([data-state=loading]) main");
    if (!isEngines) node.nodeValue = say(text);
  }
}

/** Starts on the language that was chosen here before, or else on the browser's, and returns it. */
export function startLanguage() {
  const offered = [...menu.options].map((option) => option.value);
  const preferred = [chosenLanguage(), ...navigator.languages.flatMap((tag) => [tag, tag.split("-")[0]])];
  const tag = preferred.find((one) => offered.includes(one)) ?? english;
  menu.addEventListener("change", () => rememberLanguage(menu.value));
  void showLanguage(tag);
  return tag;
}
