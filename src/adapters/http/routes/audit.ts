import { z } from "zod";
import { exportLines, verifyLog } from "../../../app/audit/export.ts";
import { keyFingerprint } from "../../../app/audit/signatures.ts";
import type { Signer } from "../../../app/audit/signer.ts";
import { Anchor, Verdict } from "../../../app/audit/verdict.ts";
import type { Replays } from "../../../app/history/replays.ts";
import type { Services } from "../../../app/runtime/services.ts";
import { auditKeyOf, chainLength, signedOf } from "../../../domain/audit/decider.ts";
import type { Api } from "../api.ts";
import { Downloads } from "../downloads.ts";

const MAX_EXPORTS = 4;

export const AuditView = z.object({
  publicKey: z.string().describe("Ed25519, in PEM"),
  keyFingerprint: z.string().describe("SHA-256 of its DER encoding"),
  events: z.int().describe("In the chain"),
  signed: z.int(),
  signedAt: z.iso.datetime().nullable(),
  anchor: z.string().nullable().describe("Of the last checkpoint"),
}).meta({ id: "Audit" });
export type AuditView = z.infer<typeof AuditView>;

export function addAuditRoutes(
  api: Api,
  services: Services,
  { signer, replays }: { signer: Signer; replays: Replays },
): void {
  const { audit } = services.ledger.models;
  const exports = new Downloads("exports", MAX_EXPORTS, api.identify, services.log);

  api.add({
    route: "GET /audit",
    id: "getAudit",
    summary: "Show the key that signs the log, and how far the log is signed",
    role: "auditor",
    returns: AuditView,
  }, () => {
    const { publicKey } = auditKeyOf(audit)!;
    const { last, head, signedAt } = signedOf(audit);
    return {
      publicKey,
      keyFingerprint: keyFingerprint(publicKey),
      events: chainLength(audit),
      signed: last,
      signedAt,
      anchor: last > 0 ? `${last}:${head}` : null,
    };
  });

  api.add({
    route: "GET /audit/export",
    id: "exportAudit",
    summary: "Download the permanent streams as JSON Lines with a signed manifest, without secrets",
    role: "auditor",
    streams: "application/jsonl",
  }, ({ context }) =>
    exports.serve(context, exportLines(services, signer), {
      "Content-Type": "application/jsonl",
      "Content-Disposition": 'attachment; filename="airledger-audit.jsonl"',
    }));

  api.add({
    route: "POST /audit/verify",
    id: "verifyAudit",
    summary: "Have this node check its log. To trust no node, verify an export instead",
    role: "auditor",
    body: z.strictObject({ anchor: Anchor.optional() }),
    bodyIsOptional: true,
    returns: Verdict,
  }, async ({ body: { anchor } }) => {
    await signer.tryCheckpoint();
    const { publicKey } = auditKeyOf(audit)!;
    return replays.run(() => verifyLog(services.store, { publicKey, anchor }));
  });
}
