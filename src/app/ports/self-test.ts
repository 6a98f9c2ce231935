import type { CertificateAndKey } from "./certificates.ts";

/** Calls this controller's own AP port as an AP would. Gives the body, or throws the cause. */
export type CallApPort = (
  path: string,
  trust: { ca: string; client?: CertificateAndKey },
) => Promise<string>;
