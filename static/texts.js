// Gets a folder of texts/, the lessons or a language, when it is first needed.
import { embedded, fetched } from "./packed.js";

/** @type {Map<string, Promise<Record<string, string>>>} */
const folders = new Map();

/** @param {string} folder */
async function load(folder) {
  if (!Object.hasOwn(kedgeBuild.texts, folder)) throw new Error("this copy of Kedge was built without them");
  const json = await (kedgeBuild.wasm ? fetched(kedgeBuild.texts[folder]) : embedded(`texts-${folder}`));
  return new Response(json).json();
}

/**
 * Gives the content of each file by its name. After a failure, the next call tries again.
 * @param {string} folder
 */
export function textsOf(folder) {
  const texts = folders.get(folder) ?? load(folder);
  folders.set(folder, texts);
  texts.catch(() => folders.delete(folder));
  return texts;
}
