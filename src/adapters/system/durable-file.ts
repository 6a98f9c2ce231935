import * as fs from "node:fs";
import { dirname } from "node:path";
import process from "node:process";

/** After a crash the file holds either what it held or all of `content`. */
export function writeFileDurably(path: string, content: string, mode: number): void {
  const draft = `${path}.${process.pid}.tmp`;
  const file = fs.openSync(draft, "w", mode);
  try {
    fs.writeFileSync(file, content);
    fs.fsyncSync(file);
  } finally {
    fs.closeSync(file);
  }
  fs.renameSync(draft, path);
  // Windows cannot open a directory, and has no need to.
  if (process.platform === "win32") return;
  const directory = fs.openSync(dirname(path), "r");
  fs.fsyncSync(directory);
  fs.closeSync(directory);
}
