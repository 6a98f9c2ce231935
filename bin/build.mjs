// Turns the TypeScript into the JavaScript that an installed package runs.
import { rmSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { install, root } from "./runtime.mjs";

const require = createRequire(import.meta.url);
try {
  require.resolve("esbuild");
} catch {
  install();
}
rmSync(join(root, "dist"), { recursive: true, force: true });
await require("esbuild").build({
  entryPoints: [join(root, "src", "cli", "main.ts")],
  // One level down, as src/package-files.ts is.
  outdir: join(root, "dist"),
  bundle: true,
  splitting: true,
  packages: "external",
  platform: "node",
  format: "esm",
});
