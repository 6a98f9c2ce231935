import { readFileSync, writeFileSync } from "node:fs";
import { output } from "./processes.ts";

export const EC = ["ec", "-pkeyopt", "ec_paramgen_curve:P-256"];
export const RSA = ["rsa:2048"];

/** Enrols with nothing but openssl and curl, in a scratch folder. */
export function opensslAp(folder, { address, ca }) {
  writeFileSync(folder.file("ca.pem"), ca);
  const cwd = folder.path;
  const openssl = (line, ...rest) => output(["openssl", ...line.split(" "), ...rest], { cwd });
  const curl = (...args) => output(["curl", "-sS", "--cacert", "ca.pem", ...args], { cwd });
  const read = (name) => readFileSync(folder.file(name), "utf8");
  const url = (operation) => `https://${address}/.well-known/est/${operation}`;

  /** Decodes an EST reply as the stock client does, by wrapping it in PEM armour. */
  async function certificatesIn(reply) {
    writeFileSync(
      folder.file("reply.p7"),
      `-----BEGIN PKCS7-----\n${reply}\n-----END PKCS7-----\n`,
    );
    return await openssl("pkcs7 -in reply.p7 -print_certs");
  }

  return {
    openssl,
    curl,
    url,
    read,
    certificatesIn,
    identity: () => ({ key: read("key.pem"), cert: read("cert.pem") }),
    async newRequest(key, subject, ...extra) {
      await openssl(
        "req -new -nodes -keyout key.pem -outform DER -out csr.der -subj",
        subject,
        "-newkey",
        ...key,
        ...extra,
      );
      await openssl("base64 -A -in csr.der -out csr.b64");
    },
    /** Gives the status and body. A certificate that was issued is left in cert.pem. */
    async post(operation, args, file = "csr.b64") {
      const headers = ["-H", "Content-Type: application/pkcs10", "-w", "%{http_code}"];
      const answer = await curl(...args, ...headers, "--data-binary", `@${file}`, url(operation));
      const [body, status] = [answer.slice(0, -3), Number(answer.slice(-3))];
      if (status === 200) writeFileSync(folder.file("cert.pem"), await certificatesIn(body));
      return { status, body };
    },
  };
}
