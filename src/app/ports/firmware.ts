import type { ImageFacts } from "../../domain/firmware/describe.ts";

export const MAX_IMAGE_BYTES = 256 * 1024 * 1024;

/** An image that has arrived whole, kept on this node until it is disposed of. */
export interface ReceivedImage extends AsyncDisposable {
  facts: ImageFacts;
  read(offset: number, length: number): Promise<Uint8Array>;
}

/** Refuses an image that is empty, too large or damaged. */
export type ReceiveImage = (content: AsyncIterable<Uint8Array>) => Promise<ReceivedImage>;

export interface Download {
  content: AsyncIterable<Uint8Array>;
  totalBytes: number | null;
}

/** Follows redirects, and never connects to a link-local address. */
export type OpenDownload = (url: string, signal: AbortSignal) => Promise<Download>;

/** An image that a release catalogue offers. */
export interface Release {
  image: string;
  url: string;
  compatibility: string;
  version: string | null;
  /** The day of its build. */
  date: string | null;
  bytes: number | null;
}

export interface Catalogue {
  releases(url: string): Promise<Release[]>;
  /** The whole string that an AP running it reports, if the catalogue says. */
  revisionOf(url: string, release: Release): Promise<string | null>;
}
