import {
  type Document,
  isMap,
  isNode,
  isScalar,
  LineCounter,
  type Pair,
  parseDocument,
  type Scalar,
  visit,
} from "yaml";
import { InvalidInput } from "../../domain/shared/errors.ts";

/** Enough for every AP to share its radio settings. Nested aliases count many times over. */
const MAX_ALIASES = 100_000;

/** The CLI swaps this for a variable's value. The controller never reads its own for a file. */
export const ENV_TAG = "!env";

const QUOTE_IT = "put the value in quotes if it is text";

/** The library's own messages can quote a value, which may be a secret. */
const EXPLANATIONS: Record<string, string> = {
  TAB_AS_INDENT: "YAML is indented with spaces, not tabs",
  BAD_INDENT: "This is indented differently from the lines beside it, or a [ or { is still open",
  MULTIPLE_DOCS: "A second document starts here; a site is one",
  MISSING_CHAR: "A quote, bracket, comma, dash or space is missing at or before this line",
  BLOCK_AS_IMPLICIT_KEY: `A value has ": " in it, or the indentation is off; ${QUOTE_IT}`,
  MULTILINE_IMPLICIT_KEY: "A colon is missing, or the indentation is off",
  BAD_DQ_ESCAPE: "A backslash in double quotes must be doubled; single quotes need no escapes",
  BAD_SCALAR_START: `A value starts with a character that YAML reserves; ${QUOTE_IT}`,
  RESOURCE_EXHAUSTION: "This nests too deeply",
};

function parsed(text: string, lineCounter: LineCounter): Document {
  try {
    return parseDocument(text, {
      schema: "failsafe",
      customTags: ["null"],
      merge: true,
      // The library's check is quadratic.
      uniqueKeys: false,
      prettyErrors: false,
      logLevel: "error",
      lineCounter,
    });
  } catch (error) {
    // The library guards its stack in brackets, but not in blocks.
    if (!(error instanceof RangeError)) throw error;
    const field = `line ${lineCounter.lineStarts.length}`;
    throw new InvalidInput([{ field, message: EXPLANATIONS.RESOURCE_EXHAUSTION! }]);
  }
}

/** A YAML file in which every scalar but null is text, so that `NO` and `00123456` stay whole. */
export class YamlFile {
  readonly document: Document;
  readonly #lines = new LineCounter();

  constructor(private readonly text: string) {
    this.document = parsed(text, this.#lines);
    const [error] = this.document.errors;
    if (!error) return;
    this.refuse(error.pos[0], EXPLANATIONS[error.code] ?? `This is not valid YAML; ${QUOTE_IT}`);
  }

  refuse(offset: number | undefined, message: string): never {
    throw new InvalidInput([{ field: this.#lineAt(offset), message }]);
  }

  /** The line of what is at a path, or of the nearest thing around it. */
  lineOf(path: PropertyKey[]): string {
    for (let length = path.length; length > 0; length--) {
      const node = this.document.getIn(path.slice(0, length), true);
      if (isNode(node)) return this.#lineAt(node.range?.[0]);
    }
    return this.#lineAt(this.document.contents?.range?.[0]);
  }

  value(): unknown {
    const anchors = new Set<string | undefined>();
    visit(this.document, {
      Node: (_, node) => {
        const offset = node.range?.[0];
        if ("source" in node && !isScalar(node) && !anchors.has(node.source)) {
          this.refuse(offset, `A value that starts with * is an alias, of nothing; ${QUOTE_IT}`);
        }
        if ("anchor" in node) anchors.add(node.anchor);
        if (node.tag === ENV_TAG) this.refuse(offset, `Only \`airledger apply\` reads ${ENV_TAG}`);
        if (node.tag && !node.tag.startsWith("tag:yaml.org")) {
          this.refuse(offset, `A value that starts with ! is a tag; ${QUOTE_IT}`);
        }
        if (isScalar(node) && node.anchor && node.value === null) {
          this.refuse(offset, `A value that starts with & is an anchor; ${QUOTE_IT}`);
        }
        if (isScalar(node)) this.#checkPlainText(node, offset);
        if (isMap(node)) this.#checkKeys(node.items, offset);
      },
    });
    try {
      return this.document.toJS({ maxAliasCount: MAX_ALIASES });
    } catch {
      this.refuse(0, "The aliases expand too far, or << merges something that is not a mapping");
    }
  }

  /** A secret is never shown again, so a mistake in one would go unnoticed. */
  #checkPlainText({ type, value, comment, range }: Scalar, offset: number | undefined): void {
    if (type !== "PLAIN" || typeof value !== "string") return;
    if (/^\$\{\w.*\}$/.test(value)) {
      this.refuse(offset, `A variable is written ${ENV_TAG} NAME, not \${NAME}; ${QUOTE_IT}`);
    }
    const onSameLine = /^[ \t]+#/.test(this.text.slice(range![1], range![2]));
    if (onSameLine && /^\S/.test(comment ?? "")) {
      this.refuse(offset, `A value ends at " #", where a comment starts; ${QUOTE_IT}`);
    }
  }

  #checkKeys(pairs: Pair[], offset: number | undefined): void {
    const seen = new Set<unknown>();
    for (const { key, value } of pairs) {
      // Named in an error, such a key would give away the end of a secret.
      if (value === null) this.refuse(offset, `Between { and }, a comma ends a value; ${QUOTE_IT}`);
      if (!isScalar(key)) this.refuse(offset, `A key must be a plain word; ${QUOTE_IT}`);
      if (seen.has(key.value)) this.refuse(key.range?.[0], "This key is given twice");
      seen.add(key.value);
    }
  }

  #lineAt(offset = 0): string {
    return `line ${this.#lines.linePos(offset).line}`;
  }
}
