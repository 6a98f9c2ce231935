import { Buffer } from "node:buffer";
import { writeFileSync } from "node:fs";
import { nkeys } from "nats";

const encoded = (value) => Buffer.from(value).toString("base64url");

function signedJwt(issuer, subject, claims) {
  const parts = [
    { typ: "JWT", alg: "ed25519-nkey" },
    { iss: issuer.getPublicKey(), sub: subject.getPublicKey(), nats: { version: 2, ...claims } },
  ].map((part) => encoded(JSON.stringify(part))).join(".");
  return `${parts}.${encoded(issuer.sign(Buffer.from(parts)))}`;
}

/** A server configuration that admits one user, and that user's credentials file. */
export function natsCredentials(folder) {
  const [operator, account, user] = [
    nkeys.createOperator(),
    nkeys.createAccount(),
    nkeys.createUser(),
  ];
  const unlimited = { subs: -1, data: -1, payload: -1 };
  const accountJwt = signedJwt(operator, account, {
    type: "account",
    limits: { ...unlimited, conn: -1 },
  });
  const files = { config: folder.file("nats.conf"), credsFile: folder.file("user.creds") };
  writeFileSync(
    files.config,
    [
      `operator: "${signedJwt(operator, operator, { type: "operator" })}"`,
      "resolver: MEMORY",
      `resolver_preload: { ${account.getPublicKey()}: "${accountJwt}" }`,
    ].join("\n"),
  );
  const block = (label, text) =>
    `-----BEGIN ${label}-----\r\n${text}\r\n------END ${label}------\r\n\r\n`;
  writeFileSync(
    files.credsFile,
    block("NATS USER JWT", signedJwt(account, user, { type: "user", ...unlimited })) +
      block("USER NKEY SEED", Buffer.from(user.getSeed()).toString()),
  );
  return files;
}
