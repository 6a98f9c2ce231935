import { existsSync, mkdirSync, readFileSync, rmSync } from "node:fs";
import { homedir } from "node:os";
import { dirname, join } from "node:path";
import process from "node:process";
import { z } from "zod";
import { writeFileDurably } from "../adapters/system/durable-file.ts";

const SavedLogin = z.object({ url: z.string(), token: z.string(), ca: z.string().optional() });
export type SavedLogin = z.infer<typeof SavedLogin>;

function file(): string {
  return join(process.env.XDG_CONFIG_HOME || join(homedir(), ".config"), "airledger", "login.json");
}

/** A damaged file counts as signed out; signing in replaces it. */
export function savedLogin(): SavedLogin | undefined {
  try {
    return existsSync(file())
      ? SavedLogin.parse(JSON.parse(readFileSync(file(), "utf8")))
      : undefined;
  } catch {
    return undefined;
  }
}

export function saveLogin(login: SavedLogin): void {
  mkdirSync(dirname(file()), { recursive: true, mode: 0o700 });
  writeFileDurably(file(), JSON.stringify(login), 0o600);
}

export function forgetLogin(): void {
  rmSync(file(), { force: true });
}
