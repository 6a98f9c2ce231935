import {
  ENROLLMENT_TOKEN_LIFETIME_MS,
  requireOpenToken,
} from "../../domain/access-point/enrollment.ts";
import type { Proof } from "../../domain/access-point/identity.ts";
import { found, Refusal } from "../../domain/shared/errors.ts";
import { isoTime } from "../../domain/shared/event.ts";
import { sha256 } from "../../domain/shared/fingerprint.ts";
import { authorityOf } from "../../domain/pki/state.ts";
import { accessPointStream, NETWORK_STREAM, PKI_STREAM } from "../../domain/streams.ts";
import { accessPointState } from "../../projections/models/models.ts";
import { newOrigin, type Origin } from "../runtime/origin.ts";
import type { Authorities } from "./authorities.ts";
import { newId, newSecret } from "../runtime/random.ts";
import { RateLimiter } from "../runtime/rate-limiter.ts";
import type { Services } from "../runtime/services.ts";

export interface Applicant {
  serial: string;
  /** Null if the AP proved itself with a certificate, which is then `proof`. */
  token: string | null;
  proof?: Proof;
}

/** Decides who gets a certificate. */
export class Enrollment {
  readonly #renewals: RateLimiter;

  constructor(
    private readonly services: Services,
    private readonly authorities: Authorities,
  ) {
    this.#renewals = new RateLimiter(services.clock, { burst: 10, refillMs: 30 * 60_000 });
  }

  async issueToken(
    serial: string,
    origin: Origin,
    trusts?: string[],
  ): Promise<{ token: string; expiresAt: string }> {
    const { ledger, clock } = this.services;
    const { registrationId } = found(ledger.models.network.accessPoints, serial, "access point");
    const token = newSecret(32);
    const expiresAt = isoTime(clock.now() + ENROLLMENT_TOKEN_LIFETIME_MS);
    const record = { tokenHash: sha256(token), registrationId, expiresAt, ...trusts && { trusts } };
    await ledger.accessPoint(serial, { type: "IssueEnrollmentToken", token: record }, origin);
    return { token, expiresAt };
  }

  /**
   * Gives the certificate in PEM. The request is read only for an applicant who may enrol, and a
   * bad one does not use up the token.
   */
  async enroll(applicant: Applicant, readPublicKey: () => Promise<Uint8Array>): Promise<string> {
    const { ledger, clock, log } = this.services;
    const { serial, proof } = applicant;
    const origin = newOrigin({ kind: "access-point", id: serial });
    const registrationId = () => ledger.models.network.accessPoints.get(serial)?.registrationId;
    const claim = () =>
      applicant.token === null ? null : {
        tokenHash: sha256(applicant.token),
        registrationId: registrationId(),
        now: clock.now(),
      };

    // The AP may have been added, and its token issued, on another node a moment ago.
    await ledger.catchUp([NETWORK_STREAM, PKI_STREAM]);
    if (proof?.foreign && registrationId() === undefined) {
      await ledger.execute("network", {
        type: "NoticeAccessPoint",
        serial,
        registrationId: newId(),
      }, origin);
    }
    if (registrationId() !== undefined) await ledger.catchUp([accessPointStream(serial)]);
    const token = claim();
    if (token) requireOpenToken(accessPointState(ledger.models, serial), token);
    else if (registrationId() === undefined) {
      throw new Refusal("forbidden", `Access point ${serial} is not listed; add it first`);
    }
    const publicKey = await readPublicKey();
    if (!token && !this.#renewals.take(serial)) {
      const retryAfterMs = this.#renewals.delay(serial);
      throw new Refusal("too-frequent", "The AP renews its certificate too often", {
        retryAfterMs,
      });
    }

    const { issuer } = this.authorities;
    const authority = await this.authorities.opened(authorityOf(ledger.models.pki)!);
    const { certificate, ...issued } = await issuer.issueForAccessPoint(
      authority,
      serial,
      publicKey,
    );
    const summary = { ...issued, authorityId: authority.id };
    await ledger.accessPoint(
      serial,
      { type: "IssueCertificate", certificate: summary, token: claim(), proof },
      origin,
    );
    log.info("Issued a certificate", { serial, notAfter: summary.notAfter });
    return certificate;
  }
}
