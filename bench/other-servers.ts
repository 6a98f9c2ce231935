// The servers that the controller is compared with.
import { spawn } from "node:child_process";
import { createPrivateKey, createPublicKey, generateKeyPairSync } from "node:crypto";
import { once } from "node:events";
import { join } from "node:path";
import process from "node:process";
import { createInterface } from "node:readline";
import { x509Issuer } from "../src/adapters/pki/x509-issuer.ts";
import { systemClock } from "../src/adapters/system/clock.ts";
import { readPem } from "../src/adapters/system/text-file.ts";
import { isLoopbackHost } from "../src/domain/shared/destinations.ts";
import type { ClientIdentity } from "../src/simulator/est-client.ts";
import type { Target } from "./target.ts";

const issuer = x509Issuer(systemClock);

/** It accepts the certificates of `clientCa`. */
export async function startFloor(clientCa: string): Promise<Target & Disposable> {
  const authority = await issuer.createAuthority("floor");
  const { certificate: cert, privateKey: key } = await issuer.issueForServer(
    authority,
    "localhost",
  );
  const child = spawn(process.execPath, ["run", "-A", join(import.meta.dirname!, "floor.ts")], {
    env: { ...process.env, TLS: JSON.stringify({ cert, key, ca: clientCa }) },
    stdio: ["pipe", "pipe", "inherit"],
  });
  const lines = createInterface({ input: child.stdout! });
  const nextNumber = async (): Promise<number> => Number((await once(lines, "line"))[0]);
  return {
    gateway: { address: `localhost:${await nextNumber()}`, ca: authority.certificate },
    pid: child.pid!,
    handled: () => (child.stdin!.write("\n"), nextNumber()),
    [Symbol.dispose]: () => void child.kill(),
  };
}

export interface OtherGateway {
  gateway: string;
  pid: number;
  ca: string;
  caKey: string;
}

/** Gives it as a target, and what makes an AP's identity from its CA. */
export function otherGateway(
  { gateway: address, pid, ca, caKey }: OtherGateway,
): { target: Target; identityFor(serial: string): Promise<ClientIdentity> } {
  if (!isLoopbackHost(URL.parse(`wss://${address}`)?.hostname ?? "")) {
    throw new Error("The gateway must be on loopback");
  }
  const certificate = readPem(ca, "CERTIFICATE");
  const pkcs8 = { type: "pkcs8", format: "pem" } as const;
  const privateKey = String(createPrivateKey(readPem(caKey, "PRIVATE KEY")).export(pkcs8));
  const authority = { certificate, privateKey, ...issuer.describe(certificate) };
  const key = String(generateKeyPairSync("ec", { namedCurve: "P-256" }).privateKey.export(pkcs8));
  const publicKey = createPublicKey(key).export({ type: "spki", format: "der" });
  return {
    target: { gateway: { address, ca: certificate }, pid },
    identityFor: async (serial) => ({
      key,
      cert: (await issuer.issueForAccessPoint(authority, serial, publicKey)).certificate,
    }),
  };
}
