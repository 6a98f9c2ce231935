import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";

/** Takes a path from the package's root. This holds in `src`, and in `dist` once it is built. */
export function packagePath(name: string): string {
  return fileURLToPath(new URL(`../${name}`, import.meta.url));
}

export function packageText(name: string): string {
  return readFileSync(packagePath(name), "utf8");
}
