import { readFileSync, writeFileSync } from "node:fs";
import { EC } from "./openssl.ts";
import { output } from "./processes.ts";

const CA = "basicConstraints=critical,CA:TRUE";
let made = 0;

/** A certificate and key made by openssl, signed by `issuer` or by itself. */
async function certify(folder, subject, { issuer, key = EC, days = 3650, extensions = [] }) {
  const [keyFile, file, requestFile, extensionFile] = ["key", "pem", "csr", "ext"]
    .map((ending) => folder.file(`${made}.${ending}`));
  made++;
  writeFileSync(extensionFile, ["subjectKeyIdentifier=hash", ...extensions].join("\n"));
  const openssl = (line, ...rest) => output(["openssl", ...line.split(" "), ...rest]);
  await openssl(
    `req -new -nodes -keyout ${keyFile} -out ${requestFile} -newkey`,
    ...key,
    "-subj",
    subject,
  );
  const signer = issuer ? `-CA ${issuer.file} -CAkey ${issuer.keyFile}` : `-key ${keyFile}`;
  await openssl(
    `x509 -req -in ${requestFile} ${signer} -days ${days} -extfile ${extensionFile} -out ${file}`,
  );
  const [certificate, privateKey] = [file, keyFile].map((path) => readFileSync(path, "utf8"));
  return { file, keyFile, certificate, privateKey };
}

/** Somebody else's CA. `issue` gives an identity as the TLS options `cert` and `key`. */
export async function makeAuthority(folder, name, { extensions = [CA], ...options } = {}) {
  const authority = await certify(folder, `/CN=${name}`, { extensions, ...options });
  return {
    ...authority,
    async issue(commonName, leafOptions) {
      const leaf = await certify(folder, `/CN=${commonName}`, {
        issuer: authority,
        ...leafOptions,
      });
      return { cert: leaf.certificate, key: leaf.privateKey };
    },
  };
}
