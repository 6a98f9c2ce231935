import { readFile } from "node:fs/promises";
import { Hono } from "hono";
import { compress } from "hono/compress";
import { etag } from "hono/etag";
import { packagePath } from "../../package-files.ts";
import type { NodeEnv } from "../hono/request.ts";
import { defaultsOf, editedValues } from "../../domain/network/kinds/field-table.ts";
import { FIELD_TABLES } from "../../domain/network/kinds/tables.ts";

const sourceOf = (name: string): string => packagePath(`src/console/${name}`);

type Bundle = Record<"js" | "css", string>;

/** The field tables without their schemas, which keeps zod out of the browser. */
const FORMS = Object.fromEntries(
  Object.entries(FIELD_TABLES).map((
    [kind, table],
  ) => [kind, { values: editedValues(table), defaults: defaultsOf(table) }]),
);

async function bundle(roles: object): Promise<Bundle> {
  const esbuild = await import("esbuild");
  try {
    const { outputFiles } = await esbuild.build({
      entryPoints: ["main.tsx", "styles/all.css"].map(sourceOf),
      outdir: "unwritten",
      bundle: true,
      minify: true,
      format: "esm",
      jsx: "automatic",
      jsxImportSource: "preact",
      define: { ROLES: JSON.stringify(roles), FORMS: JSON.stringify(FORMS) },
      write: false,
      logLevel: "silent",
    });
    const [js, css] = [".js", ".css"].map((end) =>
      outputFiles.find(({ path }) => path.endsWith(end))!.text
    );
    return { js: js!, css: css! };
  } finally {
    await esbuild.stop();
  }
}

/** A failure is not kept. */
function once<Result>(load: () => Promise<Result>): () => Promise<Result> {
  let result: Promise<Result> | undefined;
  return () =>
    result ??= load().catch((error: unknown) => {
      result = undefined;
      throw error;
    });
}

function file(name: string): () => Promise<string> {
  return () => readFile(sourceOf(name), "utf8");
}

/**
 * Each asset is made on its first request, so there is no build step and start-up stays short.
 * `roles` tells the console which routes a role may call.
 */
export function consoleAssets(roles: object): Hono<NodeEnv> {
  const bundled = once(() => bundle(roles));
  const assets: [path: string, type: string, load: () => Promise<string>][] = [
    ["/", "text/html", once(file("index.html"))],
    ["/icon.svg", "image/svg+xml", once(file("icon.svg"))],
    ["/console.css", "text/css", async () => (await bundled()).css],
    ["/console.js", "text/javascript", async () => (await bundled()).js],
  ];
  const app = new Hono<NodeEnv>();
  for (const [path, type, load] of assets) {
    const headers = { "Content-Type": `${type}; charset=utf-8`, "Cache-Control": "no-cache" };
    app.get(path, compress(), etag(), async (c) => c.body(await load(), 200, headers));
  }
  return app;
}
