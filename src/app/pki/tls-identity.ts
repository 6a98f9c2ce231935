import { anchorsOf } from "../../projections/pki/admission.ts";
import { HOUR } from "../../domain/shared/durations.ts";
import { needsServerCertificate, servingAuthority, trustBundle } from "../../domain/pki/state.ts";
import { PKI_STREAM } from "../../domain/streams.ts";
import type { Origin } from "../runtime/origin.ts";
import type { Reactor } from "../runtime/reactor.ts";
import { Reconciler } from "../runtime/reconciler.ts";
import { systemOrigin } from "../runtime/services.ts";
import type { Authorities } from "./authorities.ts";

/** What this node's listeners need, in PEM. */
export interface TlsIdentity {
  key: string;
  /** With its issuers. An AP set to `insecure` accepts an unknown CA only if it sees the root. */
  cert: string;
  /** What peers must trust. */
  bundle: string;
  clientIssuers: string;
}

/** Makes the CA and this host's certificate if they are missing, and renews the latter. */
export async function ensureTlsIdentity(
  authorities: Authorities,
  origin: Origin,
): Promise<TlsIdentity> {
  const { services: { ledger, sealer, clock }, issuer, hostname } = authorities;
  const { pki } = ledger.models;
  if (pki.authorities.size === 0) {
    const authority = await authorities.sealed(await issuer.createAuthority(hostname));
    await ledger.execute("pki", { type: "CreateAuthority", authority }, origin);
  }
  // Another node may have made the CA first, under a key of its own.
  const serving = await authorities.opened(servingAuthority(pki, clock.now())).catch(() => {
    throw new Error("This node's sealing key is not the log's; all nodes need the same key file");
  });
  if (needsServerCertificate(pki, hostname, clock.now())) {
    const server = await authorities.sealed(await issuer.issueForServer(serving, hostname));
    const authorityId = serving.id;
    await ledger.execute(
      "pki",
      { type: "IssueServerCertificate", hostname, server, authorityId },
      origin,
    );
  }
  const server = pki.servers.get(hostname)!;
  const { certificate, chain } = pki.authorities.get(server.authorityId)!;
  return {
    key: await sealer.unseal(server.privateKey),
    cert: server.certificate + certificate + chain,
    bundle: trustBundle(pki),
    clientIssuers: anchorsOf(pki).map((anchor) => anchor.certificate).join(""),
  };
}

/** On every node: keeps the listeners' certificate and CAs as the log has them. */
export function tlsUpkeep(authorities: Authorities, use: (identity: TlsIdentity) => void): Reactor {
  const { services } = authorities;
  const reconciler = new Reconciler("tls-upkeep", services, async (_, cause) => {
    use(await ensureTlsIdentity(authorities, systemOrigin(services, cause)));
    // Well inside the last day of a CA, in which the next one takes over.
    return services.clock.now() + 6 * HOUR;
  });
  reconciler.check("");
  return {
    onEvent: (event) => event.stream === PKI_STREAM ? reconciler.check("", event) : undefined,
    stop: () => reconciler.stop(),
  };
}
