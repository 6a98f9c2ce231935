import { Buffer } from "node:buffer";
import { text as readText } from "node:stream/consumers";
import type { Command } from "commander";
import type { Page } from "../../adapters/http/paging.ts";
import { readBytes, readTextFile } from "../../adapters/system/text-file.ts";
import type { AuthorityView } from "../../app/pki/authorities.ts";
import type { TrustedAuthority } from "../../domain/pki/events.ts";
import type { Query } from "../api-client.ts";
import { askSecret } from "../ask-secret.ts";
import { wholeNumber } from "../flags.ts";
import { type Columns, table } from "../output.ts";
import { asTable, type Remote, remote } from "../remote.ts";

const DER_SEQUENCE = [0x30, 0x82];

function roleOf({ retiredAt, signsAccessPoints, signsServers }: AuthorityView): string {
  const signs = [signsAccessPoints && "APs", signsServers && "servers"].filter(Boolean);
  return retiredAt ? "retired" : signs.length ? `signs ${signs.join(" and ")}` : "trusted";
}

const COLUMNS: Columns<AuthorityView> = {
  ID: (ca) => ca.id.slice(0, 12),
  ROLE: roleOf,
  "APS THAT NEED IT": (ca) => ca.dependants,
  UNTIL: (ca) => ca.notAfter.slice(0, 10),
  SUBJECT: (ca) => ca.subject,
};

const trustedTable = asTable<TrustedAuthority>({
  ID: (ca) => ca.id.slice(0, 12),
  UNTIL: (ca) => ca.notAfter.slice(0, 10),
  SUBJECT: (ca) => ca.subject,
});

const added = (ca: AuthorityView): string =>
  `${
    table([ca], COLUMNS)
  }\n\nAPs now move to it. When \`airledger ca list\` shows that none needs ` +
  "the old CA, run `airledger ca retire`.";

/** Windows exports certificates as DER. */
function readCertificates(path: string): string {
  const bytes = readBytes(path);
  if (!DER_SEQUENCE.every((byte, at) => bytes[at] === byte)) return readTextFile(path);
  const base64 = Buffer.from(bytes).toString("base64").replace(/.{64}(?!$)/g, "$&\n");
  return `-----BEGIN CERTIFICATE-----\n${base64}\n-----END CERTIFICATE-----\n`;
}

function withPrefix(items: { id: string }[], given: string): string {
  const prefix = given.toLowerCase().replaceAll(":", "");
  const matches = items.filter(({ id }) => prefix && id.startsWith(prefix));
  if (matches.length === 1) return matches[0]!.id;
  throw new Error(
    `${matches.length || "No"} CAs have an id that starts with ${JSON.stringify(given)}`,
  );
}

export function addAuthorityCommands(program: Command): void {
  const group = program.command("ca").description("create, import, rotate and trust CAs");
  remote(
    group.command("list").description("list this controller's"),
    ({ api }) => api.list<AuthorityView>("/authorities"),
    asTable(COLUMNS),
  );
  remote(
    group.command("create").alias("rotate").description("create the next one")
      .option("--country <code>").option("--state <name>").option("--locality <name>")
      .option("--organization <name>").option("--organizational-unit <name>")
      .option("--common-name <name>", "(default: the host name)").option("--email <address>")
      .option("--lifetime-days <days>", "(default: ten years)", wholeNumber),
    ({ api, options }) => api.send<AuthorityView>("POST", "/authorities", options),
    added,
  );
  remote(
    group.command("import").description("import the next one; it asks for a key's passphrase")
      .argument("<certificate>", "with its issuers, if it is no root").argument("<key>"),
    async ({ api, args: [certificateFile, keyFile] }) => {
      const certificate = readCertificates(certificateFile);
      const privateKey = readTextFile(keyFile!);
      const passphrase = privateKey.includes("ENCRYPTED")
        ? await askSecret("Passphrase")
        : undefined;
      return api.send<AuthorityView>("POST", "/authorities/import", {
        certificate,
        privateKey,
        passphrase,
      });
    },
    added,
  );
  remote(
    group.command("retire").description("stop using one").argument("[id]", "(default: the oldest)")
      .option("--force", "even though APs still need it, which cuts them off"),
    async ({ api, args: [given], options }: Remote<Query>) => {
      const { items } = await api.list<AuthorityView>("/authorities");
      const id = given ? withPrefix(items, given) : items.find(({ retiredAt }) => !retiredAt)!.id;
      return api.send<AuthorityView>("POST", `/authorities/${id}/retire`, options);
    },
    (ca) => table([ca], COLUMNS),
  );
  remote(
    group.command("crl").description("print the revocation lists, in PEM"),
    async ({ api }) => ({ crl: await readText(await api.open("GET", "/authorities/crl")) }),
    ({ crl }) => crl.trim(),
  );
  remote(
    group.command("trusted").description("list the further CAs whose APs may enrol and connect"),
    ({ api }) => api.list<TrustedAuthority>("/trusted-authorities"),
    trustedTable,
  );
  remote(
    group.command("trust").description("trust the CAs in a file").argument("<file>"),
    ({ api, args: [file] }) =>
      api.send<Page<TrustedAuthority>>("POST", "/trusted-authorities", {
        certificate: readCertificates(file),
      }),
    trustedTable,
  );
  remote(
    group.command("distrust").description("stop trusting one, and drop its APs").argument("<id>"),
    async ({ api, args }) => {
      const { items } = await api.list<TrustedAuthority>("/trusted-authorities");
      return api.send("DELETE", `/trusted-authorities/${withPrefix(items, args[0])}`);
    },
    () => "It is no longer trusted.",
  );

  const key = program.command("sealing-key").description(
    "show and rotate the key that seals secrets",
  );
  remote(
    key.command("show").description("show its id"),
    ({ api }) => api.send("GET", "/sealing-key"),
  );
  remote(
    key.command("rotate").description("seal under a new key from now on"),
    ({ api }) => api.send<{ keyId: string }>("POST", "/sealing-key/rotate"),
    ({ keyId }) => `The sealing key is now ${keyId}. Back the key file up again: the log needs it.`,
  );
}
