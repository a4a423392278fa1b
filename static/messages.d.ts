// What the page and the engine's worker say to each other.

export interface NamedFile {
  name: string;
  file: Blob;
}

/** Something that a person did. It mirrors session.Event. */
export interface Action {
  action: string;
  arg?: string;
  value?: string;
  form?: Record<string, string>;
  files?: NamedFile[];
}

/** It mirrors web.Frame. */
export interface Frame {
  html: string;
  title: string;
  route: string;
  section: string;
  at: string;
  badTime: boolean;
  pinned: boolean;
}

export type ToEngine =
  | { type: "start"; wasm: ArrayBuffer; address: string; helpers: MessagePort[] }
  | { type: "action"; action: Action }
  | { type: "cancel" };

export type FromEngine =
  | { type: "frame"; frame: Frame }
  | { type: "progress"; message: string }
  | { type: "download"; name: string; content: Blob }
  | { type: "failure"; message: string };

/** What the engine asks of a helper. */
export type Job = { buffer: ArrayBuffer } & (
  | { kind: "verify"; size: number }
  | { kind: "gunzip"; id: number; file: Blob }
  | { kind: "close"; id: number }
);

/** What the site's builder puts in front of the page's script. */
export interface Build {
  engineWorker: string;
  helperWorker: string;
  /** The engine's file, which is empty when the page holds the engine itself. */
  wasm: string;
  /** Its size, gzipped and plain. */
  packedSize: number;
  size: number;
}
