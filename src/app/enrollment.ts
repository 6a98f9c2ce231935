import {
  ENROLLMENT_TOKEN_LIFETIME_MS,
  requireOpenToken,
} from "../domain/access-point/enrollment.ts";
import { found, Refusal } from "../domain/errors.ts";
import { isoTime } from "../domain/event.ts";
import { sha256 } from "../domain/fingerprint.ts";
import { accessPointStream, NETWORK_STREAM } from "../domain/streams.ts";
import { accessPointState } from "../projections/models.ts";
import { newOrigin, type Origin } from "./origin.ts";
import type { CertificateAndKey, CertificateIssuer } from "./ports/certificates.ts";
import { newSecret } from "./random.ts";
import { RateLimiter } from "./rate-limiter.ts";
import type { Services } from "./services.ts";

export interface Applicant {
  serial: string;
  /** Null if the AP proved itself with a certificate of ours. */
  token: string | null;
}

/** Decides who gets a certificate. */
export class Enrollment {
  readonly #renewals: RateLimiter;

  constructor(
    private readonly services: Services,
    private readonly issuer: CertificateIssuer,
    private readonly authority: CertificateAndKey,
  ) {
    this.#renewals = new RateLimiter(services.clock, { burst: 10, refillMs: 30 * 60_000 });
  }

  async issueToken(serial: string, origin: Origin): Promise<{ token: string; expiresAt: string }> {
    const { ledger, clock } = this.services;
    const { registrationId } = found(ledger.models.network.accessPoints, serial, "access point");
    const token = newSecret(32);
    const expiresAt = isoTime(clock.now() + ENROLLMENT_TOKEN_LIFETIME_MS);
    const record = { tokenHash: sha256(token), registrationId, expiresAt };
    await ledger.accessPoint(serial, { type: "IssueEnrollmentToken", token: record }, origin);
    return { token, expiresAt };
  }

  /**
   * Gives the certificate in PEM. The request is read only for an applicant who may enrol, and a
   * bad one does not use up the token.
   */
  async enroll(applicant: Applicant, readPublicKey: () => Promise<Uint8Array>): Promise<string> {
    const { ledger, clock, log } = this.services;
    const { serial } = applicant;
    const registrationId = () => ledger.models.network.accessPoints.get(serial)?.registrationId;
    const claim = () =>
      applicant.token === null ? null : {
        tokenHash: sha256(applicant.token),
        registrationId: registrationId(),
        now: clock.now(),
      };

    // The AP may have been added, and its token issued, on another node a moment ago.
    await ledger.catchUp([NETWORK_STREAM]);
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

    const { certificate, ...summary } = await this.issuer
      .issueForAccessPoint(this.authority, serial, publicKey);
    await ledger.accessPoint(
      serial,
      { type: "IssueCertificate", certificate: summary, token: claim() },
      newOrigin({ kind: "access-point", id: serial }),
    );
    log.info("Issued a certificate", { serial, notAfter: summary.notAfter });
    return certificate;
  }
}
