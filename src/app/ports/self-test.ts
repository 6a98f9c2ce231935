import type { CertificateAndKey } from "./certificates.ts";

/**
 * Calls this controller's own AP port as an AP would. Gives the body, or throws the cause. With
 * `address`, the name is verified but not looked up, as on an AP that has it in /etc/hosts.
 */
export type CallApPort = (
  path: string,
  trust: { ca: string; client?: CertificateAndKey },
  address: string | null,
) => Promise<string>;
