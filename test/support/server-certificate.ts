import { writeFileSync } from "node:fs";
import { output } from "./processes.ts";

/** A CA, and a certificate from it for loopback that serves a server or a client. */
export async function loopbackCertificate(folder) {
  const openssl = (line) => output(["openssl", ...line.split(" ")], { cwd: folder.path });
  const newKey = "-newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes";
  writeFileSync(folder.file("names"), "subjectAltName=DNS:localhost,IP:127.0.0.1\n");
  await openssl(`req -x509 ${newKey} -keyout ca.key -out ca.pem -subj /CN=test-ca`);
  await openssl(`req ${newKey} -keyout key.pem -out csr.pem -subj /CN=localhost`);
  await openssl("x509 -req -in csr.pem -CA ca.pem -CAkey ca.key -extfile names -out cert.pem");
  const [caFile, certFile, keyFile] = ["ca", "cert", "key"].map((name) =>
    folder.file(`${name}.pem`)
  );
  return { caFile, certFile, keyFile };
}
