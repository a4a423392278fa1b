// Turns what was dropped or picked into named files.

/** @typedef {import("./messages").NamedFile} NamedFile */

/**
 * @param {Iterable<File>} files
 * @returns {NamedFile[]}
 */
export const named = (files) => [...files].map((file) => ({ name: file.webkitRelativePath || file.name, file }));

/**
 * It must be called while the event lasts, as the browser then empties the transfer.
 * @param {DataTransfer} transfer
 * @returns {Promise<NamedFile[]>}
 */
export async function filesIn(transfer) {
  const items = [...transfer.items].filter((item) => item.kind === "file");
  const found = items.map((item) => {
    const entry = item.webkitGetAsEntry();
    const file = item.getAsFile();
    return entry?.isDirectory ? filesUnder(entry) : named(file ? [file] : []);
  });
  return (await Promise.all(found)).flat();
}

/**
 * @param {FileSystemEntry} entry
 * @returns {Promise<NamedFile[]>}
 */
async function filesUnder(entry) {
  const name = entry.fullPath.replace(/^\//, "");
  try {
    if (entry.isFile) {
      return [{ name, file: await new Promise((resolve, reject) => /** @type {FileSystemFileEntry} */ (entry).file(resolve, reject)) }];
    }
    const reader = /** @type {FileSystemDirectoryEntry} */ (entry).createReader();
    /** @type {FileSystemEntry[]} */
    const entries = [];
    for (let count = -1; count < entries.length; ) {
      count = entries.length;
      entries.push(...(await new Promise((resolve, reject) => reader.readEntries(resolve, reject))));
    }
    entries.sort((a, b) => (a.name < b.name ? -1 : 1));
    return (await Promise.all(entries.map(filesUnder))).flat();
  } catch {
    return [{ name, file: new Blob([], { type: "unreadable" }) }];
  }
}
