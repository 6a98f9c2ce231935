import { z } from "zod";
import { type Authorities, AuthorityView, authorityView } from "../../../app/pki/authorities.ts";
import { TrustedAuthority } from "../../../domain/pki/events.ts";
import { AuthorityFiles, AuthorityInput, Pem } from "../../../domain/pki/input.ts";
import { allAuthorities } from "../../../domain/pki/state.ts";
import { describeCertificate } from "../../pki/read-certificates.ts";
import type { Api } from "../api.ts";
import { pageOf, PageQuery, paginate } from "../paging.ts";
import { Id } from "./kpi-query.ts";

const params = z.object({ id: Id });

export function addAuthorityReadings(api: Api): void {
  api.addReading({
    route: "GET /authorities",
    id: "listAuthorities",
    summary: "List this controller's CAs, oldest first",
    query: PageQuery,
    returns: pageOf(AuthorityView),
  }, ({ query, models, now }) => {
    const rows = allAuthorities(models.pki)
      .map(({ generation, id }): [string, string] => [String(generation).padStart(6, "0"), id]);
    return paginate(rows, query, (id) => authorityView(models, id, now, describeCertificate));
  });

  api.addReading({
    route: "GET /trusted-authorities",
    id: "listTrustedAuthorities",
    summary: "List the further CAs whose certificates identify APs",
    query: PageQuery,
    returns: pageOf(TrustedAuthority),
  }, ({ query, models }) => paginate(models.pki.trusted, query, (trusted) => trusted));
}

export function addAuthorityRoutes(api: Api, authorities: Authorities): void {
  const { ledger } = authorities.services;
  const edits = { role: "administrator", returns: AuthorityView } as const;

  api.add({
    route: "POST /authorities",
    id: "createAuthority",
    summary: "Create a CA. APs move to it by themselves; the old one serves until it is retired",
    ...edits,
    body: AuthorityInput,
    bodyIsOptional: true,
    status: 201,
  }, async ({ body, origin }) => authorities.view(await authorities.create(body, origin)));

  api.add({
    route: "POST /authorities/import",
    id: "importAuthority",
    summary: "Import a CA with its key, to the same effect",
    ...edits,
    body: AuthorityFiles,
    status: 201,
  }, async ({ body, origin }) => authorities.view(await authorities.import(body, origin)));

  api.add({
    route: "POST /authorities/{id}/retire",
    id: "retireAuthority",
    summary: "Stop using and trusting a CA. It is refused while an AP depends on it",
    ...edits,
    params,
    body: z.strictObject({ force: z.boolean().default(false).describe("Cut those APs off") }),
    bodyIsOptional: true,
  }, async ({ params: { id }, body, origin }) => {
    await authorities.retire(id, body, origin);
    return authorities.view(id);
  });

  api.add(
    {
      route: "GET /authorities/crl",
      id: "getRevocationLists",
      summary: "Give the CRL of each CA in use, in PEM",
      role: "auditor",
      streams: "application/x-pem-file",
    },
    async ({ context }) =>
      context.body(await authorities.allRevocationLists(), 200, {
        "Content-Type": "application/x-pem-file",
      }),
  );

  api.add({
    route: "POST /trusted-authorities",
    id: "trustAuthorities",
    summary: "Trust each CA in some PEM: its APs may then enrol, and connect as pending",
    role: "administrator",
    body: z.strictObject({ certificate: Pem }),
    returns: pageOf(TrustedAuthority),
    status: 201,
  }, async ({ body, origin }) => {
    const items = authorities.issuer.readTrusted(body.certificate);
    await ledger.execute("pki", { type: "TrustAuthorities", authorities: items }, origin);
    return { items, next: null };
  });

  api.add(
    {
      route: "DELETE /trusted-authorities/{id}",
      id: "distrustAuthority",
      summary: "Stop trusting a CA, and drop the APs connected with its certificates",
      role: "administrator",
      params,
    },
    async ({ params: { id }, origin }) =>
      void await ledger.execute("pki", { type: "DistrustAuthority", id }, origin),
  );
}
