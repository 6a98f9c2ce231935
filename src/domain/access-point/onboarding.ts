// The commands by which an AP is found, adopted, given certificates and let go.
import { Refusal } from "../shared/errors.ts";
import { HOUR } from "../shared/durations.ts";
import {
  type AdoptionProgress,
  type AdoptionStart,
  cancelAdoption,
  pinnedKey,
  runningAdoption,
  type Sighting,
  startAdoption,
} from "./adoption.ts";
import { requireOpenToken, type TokenClaim } from "./enrollment.ts";
import type { AccessPointEvent, CertificateSummary, EnrollmentToken } from "./events.ts";
import {
  type IdentityEvent,
  type Proof,
  type RevocationReason,
  revoke,
  whyRevoked,
} from "./identity.ts";
import type { AccessPointState } from "./state.ts";

type RenewalNews = Extract<IdentityEvent, { type: "TrustInstalled" | `Renewal${string}` }>;

export type OnboardingCommand =
  | { type: "IssueEnrollmentToken"; token: EnrollmentToken }
  | {
    type: "IssueCertificate";
    certificate: CertificateSummary & { authorityId?: string };
    token: TokenClaim | null;
    /** What the AP showed in place of a token. */
    proof?: Proof;
  }
  | { type: "RevokeCertificates"; reason: RevocationReason }
  | { type: "Release" }
  | { type: "MissCertificate"; reason: string; now: number }
  | { type: "NoteRenewal"; news: RenewalNews }
  | { type: "NoteSighting"; sighting: Sighting }
  | { type: "PinHostKey"; hostKey: string; registrationId: string }
  | { type: "StartAdoption"; start: AdoptionStart }
  | { type: "CancelAdoption"; reason: string }
  | { type: "NoteAdoption"; progress: AdoptionProgress };

/** The claim is unproven, so it counts once an hour, and only against an AP that is away. */
export function mayHaveLostCertificate(
  { session, identity }: AccessPointState,
  now: number,
): boolean {
  const { missed, certificates } = identity;
  const isNews = !missed || now - Date.parse(missed.time) >= HOUR;
  return !session && isNews && certificates.some(({ revoked }) => !revoked);
}

export function decideOnboarding(
  state: AccessPointState,
  command: OnboardingCommand,
): AccessPointEvent[] {
  const { identity, ssh } = state;
  switch (command.type) {
    case "IssueEnrollmentToken":
      return [{ type: "EnrollmentTokenIssued", data: command.token }];
    case "IssueCertificate": {
      const { certificate, token, proof } = command;
      if (token) requireOpenToken(state, token);
      const revoked = proof && whyRevoked(identity, proof);
      if (revoked) throw new Refusal("forbidden", revoked);
      const tokenHash = token?.tokenHash ?? null;
      return [{ type: "CertificateIssued", data: { ...certificate, tokenHash } }];
    }
    case "RevokeCertificates":
      return [
        ...cancelAdoption(ssh, "The AP's certificates were revoked"),
        revoke(identity, command.reason),
      ];
    case "Release":
      return [
        ...cancelAdoption(ssh, "The AP was released"),
        revoke(identity, "cessationOfOperation"),
        { type: "AccessPointReleased", data: {} },
      ];
    case "MissCertificate":
      if (!mayHaveLostCertificate(state, command.now)) return [];
      return [{ type: "CertificateMissed", data: { reason: command.reason } }];
    case "NoteRenewal":
      return [command.news];
    case "NoteSighting":
      return [{ type: "AccessPointSighted", data: command.sighting }];
    case "PinHostKey": {
      const { hostKey, registrationId } = command;
      if (pinnedKey(ssh, registrationId) !== null) return [];
      return [{ type: "HostKeyPinned", data: { hostKey, registrationId } }];
    }
    case "StartAdoption":
      return startAdoption(ssh, command.start);
    case "CancelAdoption":
      return cancelAdoption(ssh, command.reason);
    case "NoteAdoption":
      return runningAdoption(ssh)?.id === command.progress.data.id ? [command.progress] : [];
  }
}
