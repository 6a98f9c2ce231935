import * as fs from "node:fs";
import { dirname } from "node:path";
import process from "node:process";
import { messageOf } from "../../domain/shared/errors.ts";

export function makePrivateDirectory(path: string): void {
  try {
    fs.mkdirSync(path, { recursive: true, mode: 0o700 });
  } catch (error) {
    const cause = fs.existsSync(path) ? "a file of that name is in the way" : messageOf(error);
    throw new Error(`Cannot create the directory ${path}: ${cause}`);
  }
}

/**
 * After a crash the file holds either what it held or all of `content`. With `keepExisting`, of
 * several processes that race to make it, the first wins.
 */
export function writeFileDurably(
  path: string,
  content: string,
  mode: number,
  { keepExisting = false } = {},
): void {
  const draft = `${path}.${crypto.randomUUID()}.tmp`;
  const file = fs.openSync(draft, "w", mode);
  try {
    fs.writeFileSync(file, content);
    fs.fsyncSync(file);
  } finally {
    fs.closeSync(file);
  }
  try {
    (keepExisting ? fs.linkSync : fs.renameSync)(draft, path);
  } catch (error) {
    // Some file systems have no hard links.
    if (!keepExisting) throw error;
    if (!fs.existsSync(path)) fs.renameSync(draft, path);
  } finally {
    fs.rmSync(draft, { force: true });
  }
  syncDirectoryOf(path);
}

/** For a file that was written under another name, so that it appears only whole. */
export function moveDurably(draft: string, path: string): void {
  const file = fs.openSync(draft, "r+");
  fs.fsyncSync(file);
  fs.closeSync(file);
  fs.renameSync(draft, path);
  syncDirectoryOf(path);
}

function syncDirectoryOf(path: string): void {
  // Windows cannot open a directory, and has no need to.
  if (process.platform === "win32") return;
  const directory = fs.openSync(dirname(path), "r");
  fs.fsyncSync(directory);
  fs.closeSync(directory);
}
