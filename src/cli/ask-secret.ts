import process from "node:process";
import { createInterface } from "node:readline";
import { Writable } from "node:stream";
import { buffer } from "node:stream/consumers";
import { decodeText } from "../adapters/system/decode-text.ts";

let pipedLines: string[] | undefined;

/** Asks without echo on a terminal. Otherwise takes the next line of standard input. */
export async function askSecret(label: string): Promise<string> {
  if (!process.stdin.isTTY) {
    pipedLines ??= decodeText(await buffer(process.stdin), "Standard input").split(/\r\n|\r|\n/);
    const line = pipedLines.shift();
    if (!line) throw new Error(`${label}: expected a line on standard input`);
    return line;
  }
  process.stderr.write(`${label}: `);
  const silent = new Writable({ write: (_chunk, _encoding, done) => done() });
  const reader = createInterface({ input: process.stdin, output: silent, terminal: true });
  try {
    return await new Promise((resolve, reject) => {
      reader.once("line", resolve).once("close", () => reject(new Error("Cancelled")));
    });
  } finally {
    reader.close();
    process.stderr.write("\n");
  }
}

/** The value of a flag, in which - stands for asking. */
export function secretFrom(
  flag: string | undefined,
  label: string,
): Promise<string> | string | undefined {
  return flag === "-" ? askSecret(label) : flag;
}
