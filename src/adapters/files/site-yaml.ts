import { Document, isScalar, visit } from "yaml";
import type { z } from "zod";
import { InvalidInput } from "../../domain/shared/errors.ts";
import { Site } from "../../domain/site/site.ts";
import { check, dotted, faultsOf, type Locate } from "../../domain/shared/validation.ts";
import { decodeText } from "../system/decode-text.ts";
import { YamlFile } from "./yaml-document.ts";

const HEADER =
  ` An Airledger site. Secrets are left out, and applying this file keeps them as they are.
 To set one, add it as \`psk: !env VARIABLE\` or \`secret: !env VARIABLE\`.`;

const BOOLEANS: Record<string, boolean> = {
  ...{ true: true, yes: true, on: true },
  ...{ false: false, no: false, off: false },
};

function converted(text: string, expected: string): unknown {
  if (expected === "number") return /^[+-]?\d+(\.\d+)?$/.test(text) ? Number(text) : undefined;
  if (expected === "boolean") return BOOLEANS[text.toLowerCase()];
  return expected === "array" ? text.split(",").map((item) => item.trim()) : undefined;
}

/** Turns text into a number, a boolean or a list only where the schema asks for one. */
function convertAt(root: unknown, issue: z.core.$ZodIssue): boolean {
  if (issue.code !== "invalid_type" || issue.path.length === 0) return false;
  type Container = Record<PropertyKey, unknown> | undefined;
  const parent = issue.path.slice(0, -1)
    .reduce((part: Container, key) => part?.[key] as Container, root as Container);
  const key = issue.path.at(-1)!;
  const text = parent?.[key];
  const value = typeof text === "string" ? converted(text, issue.expected) : undefined;
  if (value !== undefined) parent![key] = value;
  return value !== undefined;
}

export function readSite(bytes: Uint8Array): { site: Site; locate: Locate } {
  const file = new YamlFile(decodeText(bytes, "The file").replace(/\r\n?/g, "\n"));
  const locate: Locate = (path) => [file.lineOf(path), dotted(path)].filter(Boolean).join(", ");
  const value = file.value();
  for (;;) {
    const result = check(Site, value);
    if (result.success) return { site: result.data, locate };
    if (result.error.issues.filter((issue) => convertAt(value, issue)).length === 0) {
      throw new InvalidInput(faultsOf(result.error, locate));
    }
  }
}

/** Quoted so that any YAML reader, of version 1.1 too, takes text as text. */
export function writeSite(site: object): string {
  const document = new Document(site, { compat: "yaml-1.1", aliasDuplicateObjects: false });
  document.commentBefore = HEADER;
  visit(document, {
    Collection(_, node, ancestors) {
      const isShort = node.items.every((item) => isScalar(item) || isScalar(Object(item).value));
      // The document, its mapping, a section's pair and its list come before an entry.
      node.flow = isShort && ancestors.length > 4;
    },
  });
  return document.toString({ lineWidth: 100, flowCollectionPadding: false });
}
