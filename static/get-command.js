// Opens the visitor's own system in the panel of get-command.html.

/** @typedef {{getHighEntropyValues(hints: string[]): Promise<{architecture?: string}>}} ClientHints */

/** @returns {string} The system as Go names it, or "" for one that has no download. */
function operatingSystem() {
  const agent = navigator.userAgent;
  if (agent.includes("Windows")) return "windows";
  if (agent.includes("Macintosh")) return navigator.maxTouchPoints > 1 ? "" : "darwin"; // an iPad says that it is a Mac
  return agent.includes("Linux") && !/Android|i686|armv7/.test(agent) ? "linux" : "";
}

/**
 * Most user agent strings name Intel on any processor. Only Chromium has another way to ask.
 * @param {string} system
 */
async function architecture(system) {
  const { userAgentData } = /** @type {{userAgentData?: ClientHints}} */ (navigator);
  const hints = await userAgentData?.getHighEntropyValues(["architecture"]).catch(() => undefined);
  if (hints?.architecture) return hints.architecture === "arm" ? "arm64" : "amd64";
  return system === "darwin" || /aarch64|arm64/i.test(navigator.userAgent) ? "arm64" : "amd64"; // most Macs have Apple silicon
}

/** @param {Event} event */
async function openOwnSystem({ target: panel }) {
  if (!(panel instanceof Element) || panel.id !== "get-command" || panel.querySelector("details[open]")) return;
  const system = operatingSystem();
  panel.querySelector(`[data-target="${system}/${await architecture(system)}"]`)?.setAttribute("open", "");
}

export const suggestDownload = () => addEventListener("beforetoggle", openOwnSystem, true);
