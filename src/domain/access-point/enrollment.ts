import { Refusal } from "../shared/errors.ts";
import type { AccessPointState } from "./state.ts";

export const ENROLLMENT_TOKEN_LIFETIME_MS = 15 * 60_000;

export interface TokenClaim {
  tokenHash: string;
  /** Undefined if the AP is not listed. */
  registrationId: string | undefined;
  now: number;
}

export function requireOpenToken(state: AccessPointState, claim: TokenClaim): void {
  const token = state.tokens.find(({ tokenHash, registrationId }) =>
    tokenHash === claim.tokenHash && registrationId === claim.registrationId
  );
  if (!token) {
    const message = "The enrolment token is wrong, already used, or for another access point";
    throw new Refusal("unauthenticated", message);
  }
  if (Date.parse(token.expiresAt) <= claim.now) {
    throw new Refusal("unauthenticated", `The enrolment token expired at ${token.expiresAt}`);
  }
}
