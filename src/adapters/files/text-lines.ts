import { messageOf } from "../../domain/shared/errors.ts";
import { encodingOf } from "../system/decode-text.ts";

const MAX_LINE_CHARACTERS = 8 * 1024 * 1024;
/** "SQLite format", in hex. */
const SQLITE = "53514c69746520666f726d6174";
const PACKED = /^(1f8b|504b0304|28b52ffd|fd377a58|425a68)/;

/** A long text a line at a time: UTF-8, or UTF-16 with a byte-order mark, with any line ends. */
export async function* textLines(
  chunks: AsyncIterable<Uint8Array>,
  source: string,
): AsyncGenerator<string> {
  let decoder: TextDecoder | undefined;
  let rest = "";
  let count = 0;
  try {
    for await (const chunk of chunks) {
      if (!decoder && PACKED.test(chunk.subarray(0, 4).toHex())) {
        throw new Error("it is compressed; unpack it first");
      }
      if (!decoder && chunk.subarray(0, SQLITE.length / 2).toHex() === SQLITE) {
        throw new Error("it is a database; --data-dir reads a log, and `restore` a backup");
      }
      decoder ??= new TextDecoder(encodingOf(chunk));
      const lines = (rest + decoder.decode(chunk, { stream: true })).split(/\r\n|\n|\r(?!$)/);
      rest = lines.pop()!;
      count += lines.length;
      yield* lines;
      if (rest.length > MAX_LINE_CHARACTERS) {
        throw new Error(`line ${count + 1} is longer than 8 MiB`);
      }
    }
  } catch (error) {
    throw new Error(`Cannot read ${source}: ${messageOf(error)}`);
  }
  if (rest) yield rest;
}
