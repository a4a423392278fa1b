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
  language: string;
  route: string;
  section: string;
  at: string;
  badTime: boolean;
  pinned: boolean;
  unsaved: boolean;
}

export type ToEngine =
  | { type: "start"; wasm: WebAssembly.Module; address: string; helpers: MessagePort[] }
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
  | { kind: "load" }
  | { kind: "unpack"; id: number; format: string; file: Blob }
  | { kind: "close"; id: number }
);

export interface Reply {
  buffer: ArrayBuffer;
  size: number;
  failure?: string;
}

/** Any worker may ask the page to read a Blob. The port gets an ArrayBuffer, or a string that is an error. */
export interface ReadRequest {
  type: "read";
  blob: Blob;
  port: MessagePort;
}

/** The engine asks for a folder of texts/. The port gets its files by name, or a string that is an error. */
export interface TextsRequest {
  type: "texts";
  folder: string;
  port: MessagePort;
}

/** A helper asks for the decoders when a file first needs them. */
export type FromHelper = ReadRequest | { type: "decoders" };

/** What the page tells a helper: its line to the engine, or the decoders that it asked for, if they could be had. */
export type ToHelper = { type: "start"; port: MessagePort } | { type: "decoders"; wasm: WebAssembly.Module | null };

/** What wasm/decoders offers. */
export interface Decoders {
  open(format: string, next: () => Uint8Array | string): Decoder;
}

/** A string is an error. */
export interface Decoder {
  read(into: Uint8Array): number | string;
  close(): void;
}

/** What the site's builder puts in front of the page's script. */
export interface Build {
  /** Go's wasm_exec.js, which goes in front of each worker's script. */
  goSupport: string;
  engineWorker: string;
  helperWorker: string;
  /** The engine's file, which is empty when the page holds the engine itself. */
  wasm: string;
  /** Likewise for xz, Zstandard and bzip2. */
  decoders: string;
  /** The file of each folder of texts/. */
  texts: Record<string, string>;
  /** The engine's size, gzipped and plain. */
  packedSize: number;
  size: number;
}
