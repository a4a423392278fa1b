// The display switches. They belong to the screen, not to the workspace.

const key = "kedge-display";
const root = document.documentElement;

/** @type {{format: number, dark?: boolean, projector?: boolean, language?: string}} */
let choices = { format: 1 };

function apply() {
  const dark = choices.dark ?? matchMedia("(prefers-color-scheme: dark)").matches;
  if (choices.dark !== undefined) root.dataset.theme = dark ? "dark" : "light";
  root.classList.toggle("projector", Boolean(choices.projector));
  document.getElementById("dark")?.setAttribute("aria-pressed", String(dark));
  document.getElementById("projector")?.setAttribute("aria-pressed", String(Boolean(choices.projector)));
}

function store() {
  try {
    localStorage.setItem(key, JSON.stringify(choices));
  } catch {
    // Without storage, the choices last as long as the tab.
  }
}

export const chosenLanguage = () => choices.language ?? "";

/** @param {string} tag */
export function rememberLanguage(tag) {
  choices.language = tag;
  store();
}

export function startDisplay() {
  try {
    choices = { ...choices, ...JSON.parse(localStorage.getItem(key) ?? "{}") };
  } catch {
    // What cannot be read counts as no choice.
  }
  for (const name of /** @type {const} */ (["dark", "projector"])) {
    const button = document.getElementById(name);
    button?.addEventListener("click", () => {
      choices[name] = button.getAttribute("aria-pressed") !== "true";
      apply();
      store();
    });
  }
  matchMedia("(prefers-color-scheme: dark)").addEventListener("change", apply);
  apply();
}
