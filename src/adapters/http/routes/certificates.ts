import { z } from "zod";
import { type SealingKeys, SealingKeyView } from "../../../app/pki/key-rotation.ts";
import type { Services } from "../../../app/runtime/services.ts";
import { CertificateSummary, RevocationReason } from "../../../domain/access-point/identity.ts";
import { found } from "../../../domain/shared/errors.ts";
import { requireEverListed } from "../../../domain/network/state.ts";
import { issuerIdOf } from "../../../domain/pki/state.ts";
import { requireDirect } from "../../../projections/gateways/membership.ts";
import { accessPointState, type Models } from "../../../projections/models/models.ts";
import type { Api } from "../api.ts";
import { type Page, pageOf } from "../paging.ts";
import { SerialParams } from "./access-points.ts";

export const CertificateView = CertificateSummary.extend({
  authorityId: z.string(),
  presented: z.boolean().describe("The AP last connected with it"),
  revoked: z.object({ time: z.iso.datetime(), reason: RevocationReason }).nullable(),
}).meta({ id: "Certificate" });
export type CertificateView = z.infer<typeof CertificateView>;

const onOne = { params: SerialParams, returns: pageOf(CertificateView) };

function certificatesOf(models: Models, serial: string): Page<CertificateView> {
  requireEverListed(models.network, serial);
  const { certificates, presented } = accessPointState(models, serial).identity;
  const items = certificates.toReversed().map((certificate) => ({
    ...certificate,
    authorityId: issuerIdOf(models.pki, certificate),
    presented: certificate.fingerprint === presented,
  }));
  return { items, next: null };
}

export function addCertificateReadings(api: Api): void {
  api.addReading({
    route: "GET /access-points/{serial}/certificates",
    id: "listCertificates",
    summary: "List the certificates issued to an access point, newest first",
    ...onOne,
  }, ({ params, models }) => certificatesOf(models, params.serial));
}

export function addCertificateRoutes(api: Api, { ledger }: Services, keys: SealingKeys): void {
  const { models } = ledger;

  api.add({
    route: "POST /access-points/{serial}/certificates/renew",
    id: "renewCertificate",
    summary: "Renew an access point's certificate as soon as it is online. Its client restarts",
    role: "operator",
    ...onOne,
    status: 202,
  }, async ({ params: { serial }, origin }) => {
    found(models.network.accessPoints, serial, "access point");
    requireDirect(models, serial, "Certificate renewal");
    const news = { type: "RenewalRequested", data: {} } as const;
    await ledger.accessPoint(serial, { type: "NoteRenewal", news }, origin);
    return certificatesOf(models, serial);
  });

  api.add({
    route: "POST /access-points/{serial}/certificates/revoke",
    id: "revokeCertificates",
    summary: "Revoke all of an access point's certificates, deleted or not, and drop it at once",
    role: "operator",
    ...onOne,
    body: z.strictObject({ reason: RevocationReason.default("unspecified") }),
    bodyIsOptional: true,
  }, async ({ params: { serial }, body, origin }) => {
    requireEverListed(models.network, serial);
    await ledger.accessPoint(serial, { type: "RevokeCertificates", ...body }, origin);
    return certificatesOf(models, serial);
  });

  api.add({
    route: "GET /sealing-key",
    id: "getSealingKey",
    summary: "Show which sealing key is in use",
    role: "auditor",
    returns: SealingKeyView,
  }, () => keys.view());

  api.add({
    route: "POST /sealing-key/rotate",
    id: "rotateSealingKey",
    summary: "Seal under a new key from now on. It opens the whole log",
    role: "administrator",
    returns: SealingKeyView,
  }, async ({ origin }) => {
    await keys.rotate(origin);
    return keys.view();
  });
}
