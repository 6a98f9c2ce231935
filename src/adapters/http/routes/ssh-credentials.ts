import { z } from "zod";
import type { AdoptionTools } from "../../../app/adoption/steps.ts";
import { newId } from "../../../app/runtime/random.ts";
import type { SshCredential } from "../../../domain/discovery/events.ts";
import { invalid } from "../../../domain/shared/errors.ts";
import { Pem } from "../../../domain/pki/input.ts";
import { Name } from "../../../domain/shared/text.ts";
import type { Api } from "../api.ts";
import { pageOf, PageQuery, paginate } from "../paging.ts";
import { Id } from "./kpi-query.ts";

export const SshCredentialView = z.object({
  id: z.string(),
  name: z.string(),
  username: z.string(),
  kind: z.enum(["password", "key"]),
}).meta({ id: "SshCredential" });
export type SshCredentialView = z.infer<typeof SshCredentialView>;

const NewCredential = z.strictObject({
  name: Name,
  username: Name.default("root"),
  password: z.string().min(1, "must not be empty").max(256).optional(),
  privateKey: Pem.optional().describe("Ed25519 or RSA, as ssh-keygen writes it, not encrypted"),
}).refine(
  ({ password, privateKey }) => (password === undefined) !== (privateKey === undefined),
  "must have either a password or a privateKey",
);

function view(credential: SshCredential): SshCredentialView {
  return { ...credential, kind: credential.password ? "password" : "key" };
}

export function addSshCredentialReadings(api: Api): void {
  api.addReading({
    route: "GET /ssh-credentials",
    id: "listSshCredentials",
    summary: "List the logins that are tried on an AP after the factory's",
    query: PageQuery,
    returns: pageOf(SshCredentialView),
  }, ({ query, models }) => paginate(models.discovery.credentials, query, view));
}

export function addSshCredentialRoutes(api: Api, { services, ssh }: AdoptionTools): void {
  const { ledger, sealer } = services;

  api.add({
    route: "POST /ssh-credentials",
    id: "addSshCredential",
    summary: "Store a login for APs whose factory password was changed",
    role: "administrator",
    body: NewCredential,
    returns: SshCredentialView,
    status: 201,
  }, async ({ body: { password, privateKey, ...names }, origin }) => {
    const key = privateKey?.split(/[\r\n]+/).map((line) => line.trim()).join("\n").trim();
    const flaw = key !== undefined && ssh.whyUnusable(key);
    if (flaw) throw invalid("privateKey", flaw);
    const credential = {
      id: newId(),
      ...names,
      password: password ? await sealer.seal(password) : null,
      privateKey: key ? await sealer.seal(key) : null,
    };
    await ledger.execute("discovery", { type: "AddCredential", credential }, origin);
    return view(credential);
  });

  api.add(
    {
      route: "DELETE /ssh-credentials/{id}",
      id: "deleteSshCredential",
      summary: "Delete a login",
      role: "administrator",
      params: z.object({ id: Id }),
    },
    async ({ params: { id }, origin }) =>
      void await ledger.execute("discovery", { type: "DeleteCredential", id }, origin),
  );
}
