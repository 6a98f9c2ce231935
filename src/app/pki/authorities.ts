import { z } from "zod";
import { found, Refusal } from "../../domain/shared/errors.ts";
import { fingerprint } from "../../domain/shared/fingerprint.ts";
import { DAY } from "../../domain/shared/durations.ts";
import type { KeyedCertificate } from "../../domain/pki/events.ts";
import type { AuthorityFiles, AuthorityInput } from "../../domain/pki/input.ts";
import * as pki from "../../domain/pki/state.ts";
import type { Models } from "../../projections/models/models.ts";
import { dependantsOf } from "../../projections/pki/renewal.ts";
import type { Origin } from "../runtime/origin.ts";
import type { CertificateAndKey, CertificateIssuer } from "../ports/certificates.ts";
import type { Services } from "../runtime/services.ts";

const SHOWN_DEPENDANTS = 20;
const time = z.iso.datetime();

export const AuthorityView = z.object({
  id: z.string().describe("SHA-256 of the certificate"),
  subject: z.string(),
  issuer: z.string(),
  notBefore: time,
  notAfter: time,
  source: z.enum(["created", "imported"]),
  signsAccessPoints: z.boolean(),
  signsServers: z.boolean(),
  retiredAt: time.nullable(),
  dependants: z.int().describe("The APs that would be lost if it were retired"),
  someDependants: z.array(z.string()).describe(`The first ${SHOWN_DEPENDANTS}`),
  certificate: z.string(),
}).meta({ id: "Authority" });
export type AuthorityView = z.infer<typeof AuthorityView>;

export function authorityView(
  models: Models,
  id: string,
  now: number,
  describe: CertificateIssuer["describe"],
): AuthorityView {
  const authority = found(models.pki.authorities, id, "CA");
  const dependants = dependantsOf(models, id);
  return {
    ...describe(authority.certificate),
    ...authority,
    signsAccessPoints: pki.authorityOf(models.pki)!.id === id,
    signsServers: pki.servingAuthority(models.pki, now).id === id,
    dependants: dependants.length,
    someDependants: dependants.toSorted().slice(0, SHOWN_DEPENDANTS),
  };
}

/** The controller's own CAs. Their keys are in clear only here and in what it hands out. */
export class Authorities {
  readonly #lists = new Map<string, { content: string; pem: Promise<string> }>();
  readonly #state: pki.PkiState;

  constructor(
    readonly services: Services,
    readonly issuer: CertificateIssuer,
    readonly hostname: string,
  ) {
    this.#state = services.ledger.models.pki;
  }

  async sealed<Keyed extends CertificateAndKey>(
    keyed: Keyed,
  ): Promise<Omit<Keyed, "privateKey"> & KeyedCertificate> {
    return { ...keyed, privateKey: await this.services.sealer.seal(keyed.privateKey) };
  }

  async opened(authority: pki.Authority): Promise<CertificateAndKey & { id: string }> {
    return { ...authority, privateKey: await this.services.sealer.unseal(authority.privateKey) };
  }

  view(id: string): AuthorityView {
    const { ledger: { models }, clock } = this.services;
    return authorityView(models, id, clock.now(), this.issuer.describe);
  }

  async create(wanted: AuthorityInput, origin: Origin): Promise<string> {
    const made = await this.issuer.createAuthority(this.hostname, wanted);
    return this.#add({ ...made, chain: "" }, "created", origin);
  }

  import(files: AuthorityFiles, origin: Origin): Promise<string> {
    return this.#add(this.issuer.readAuthority(files), "imported", origin);
  }

  async retire(id: string, { force }: { force: boolean }, origin: Origin): Promise<void> {
    const { dependants, someDependants } = this.view(id);
    if (dependants > 0 && !force && pki.liveAuthorities(this.#state).length > 1) {
      const way = pki.authorityOf(this.#state)!.id === id
        ? "They move to the newest CA, which this is; to leave it, create or import another"
        : "Each moves by itself once it is approved and online; `airledger doctor <mac>` says why one has not";
      throw new Refusal(
        "conflict",
        `APs that still depend on this CA: ${dependants}, such as ${
          someDependants.slice(0, 3).join(", ")
        }. ${way}. With force they are cut off`,
      );
    }
    await this.services.ledger.execute("pki", { type: "RetireAuthority", id }, origin);
  }

  /** In PEM. It is signed again when a certificate is revoked, and once a day. */
  async revocationList(id: string): Promise<string> {
    const { ledger: { models }, clock } = this.services;
    const authority = found(this.#state.authorities, id, "CA");
    const revoked = [
      ...models.accessPoints.values().flatMap(({ identity }) => identity.certificates)
        .filter((one) => one.revoked && pki.issuerIdOf(this.#state, one) === id)
        .map(({ serialNumber, revoked }) => ({ serialNumber, ...revoked! })),
    ];
    const content = fingerprint([Math.floor(clock.now() / DAY), revoked]);
    if (this.#lists.get(id)?.content !== content) {
      const opened = await this.opened(authority);
      this.#lists.set(id, { content, pem: this.issuer.revocationList(opened, revoked) });
    }
    return this.#lists.get(id)!.pem;
  }

  async allRevocationLists(): Promise<string> {
    const live = pki.liveAuthorities(this.#state);
    return (await Promise.all(live.map(({ id }) => this.revocationList(id)))).join("");
  }

  async #add(
    keyed: CertificateAndKey & { chain: string },
    source: pki.Authority["source"],
    origin: Origin,
  ): Promise<string> {
    const authority = { ...await this.sealed(keyed), source };
    await this.services.ledger.execute("pki", { type: "AddAuthority", authority }, origin);
    return pki.certificateId(keyed.certificate);
  }
}
