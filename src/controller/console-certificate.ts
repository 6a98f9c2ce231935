import type { Listener } from "../adapters/http/listener.ts";
import { certificatesIn, isKeyOf, pemOf, privateKeyIn } from "../adapters/pki/read-certificates.ts";
import { readTextFile } from "../adapters/system/text-file.ts";
import { recordFindings } from "../app/notices/findings.ts";
import type { Reactor } from "../app/runtime/reactor.ts";
import { Reconciler } from "../app/runtime/reconciler.ts";
import { type Services, systemOrigin } from "../app/runtime/services.ts";
import { messageOf } from "../domain/shared/errors.ts";
import { MINUTE } from "../domain/shared/durations.ts";
import { noticesOf } from "../domain/notices/state.ts";
import { type Expiry, reviewExpiries } from "../projections/health/provisioning.ts";
import { Review } from "../projections/health/review.ts";
import type { ControllerConfig } from "./config.ts";

interface ConsoleCertificate {
  tls: { cert: string; key: string };
  notAfter: string;
}

function inFile<Content>(path: string, read: (text: string, field: string) => Content): Content {
  const text = readTextFile(path);
  try {
    return read(text, path);
  } catch (error) {
    throw new Error(`Cannot use ${path} for the console: ${messageOf(error)}`);
  }
}

export function readConsoleCertificate(
  { certFile, keyFile }: NonNullable<ControllerConfig["consoleTls"]>,
): ConsoleCertificate {
  const chain = inFile(certFile, certificatesIn);
  const key = inFile(keyFile, privateKeyIn);
  const own = chain.find((certificate) => isKeyOf(certificate, key));
  if (!own) throw new Error(`${keyFile} is not the key of the certificate in ${certFile}`);
  const cert = [own, ...chain.filter((certificate) => certificate !== own)].map(pemOf).join("");
  return {
    tls: { cert, key: key.export({ type: "pkcs8", format: "pem" }) as string },
    notAfter: new Date(own.validTo).toISOString(),
  };
}

/** Takes up a certificate that something else has renewed, and warns if nothing does. */
export function consoleCertificateUpkeep(
  services: Services,
  { consoleTls }: ControllerConfig,
  listener: Listener,
): Reactor {
  const { ledger, clock, log, node } = services;
  const subject = { serial: null, node };
  let inUse: ConsoleCertificate | undefined;

  const reconciler = new Reconciler("console-certificate", services, async () => {
    try {
      const read = consoleTls && readConsoleCertificate(consoleTls);
      if (read && read.tls.cert !== inUse?.tls.cert) listener.useCertificate(read.tls);
      inUse = read;
    } catch (error) {
      log.warn("Keeping the console's certificate", { error: messageOf(error) });
    }
    const review = new Review(noticesOf(ledger.models.notices, subject), clock.now());
    const about = { what: "The console's certificate", advice: "Replace its files" };
    const expiries: Expiry[] = inUse ? [{ notAfter: inUse.notAfter, days: [14, 3], ...about }] : [];
    reviewExpiries(review, "certificate-expiry", expiries);
    await recordFindings(services, subject, review, systemOrigin(services));
    return consoleTls && clock.now() + MINUTE;
  });
  reconciler.check("");
  return { onEvent() {}, stop: () => reconciler.stop() };
}
