import { readFile } from "node:fs/promises";
import { fileURLToPath } from "node:url";
import { Hono } from "hono";
import { etag } from "hono/etag";
import type { NodeEnv } from "./request.ts";

const SOURCE = new URL("../../console/", import.meta.url);

async function bundleScript(): Promise<string> {
  const esbuild = await import("esbuild");
  try {
    const { outputFiles } = await esbuild.build({
      entryPoints: [fileURLToPath(new URL("main.tsx", SOURCE))],
      bundle: true,
      minify: true,
      format: "esm",
      jsx: "automatic",
      jsxImportSource: "preact",
      write: false,
      logLevel: "silent",
    });
    return outputFiles[0]!.text;
  } finally {
    await esbuild.stop();
  }
}

function file(name: string): () => Promise<string> {
  return () => readFile(new URL(name, SOURCE), "utf8");
}

const ASSETS: [path: string, type: string, load: () => Promise<string>][] = [
  ["/", "text/html", file("index.html")],
  ["/console.css", "text/css", file("console.css")],
  ["/icon.svg", "image/svg+xml", file("icon.svg")],
  ["/console.js", "text/javascript", bundleScript],
];

/** Each asset is made on its first request, so there is no build step and start-up stays short. */
export function consoleAssets(): Hono<NodeEnv> {
  const app = new Hono<NodeEnv>();
  for (const [path, type, load] of ASSETS) {
    let content: Promise<string> | undefined;
    app.get(path, etag(), async (c) => {
      content ??= load().catch((error: unknown) => {
        content = undefined;
        throw error;
      });
      const headers = { "Content-Type": `${type}; charset=utf-8`, "Cache-Control": "no-cache" };
      return c.body(await content, 200, headers);
    });
  }
  return app;
}
