import { WRONG_CREDENTIALS } from "../../domain/accounts/decider.ts";
import type { Role } from "../../domain/accounts/model.ts";
import { Refusal } from "../../domain/shared/errors.ts";
import { isoTime } from "../../domain/shared/event.ts";
import type { Sealed } from "../../domain/shared/secret.ts";
import { newOrigin } from "../runtime/origin.ts";
import { RateLimiter } from "../runtime/rate-limiter.ts";
import type { RefusalLog } from "../refusals/refusal-log.ts";
import type { Services } from "../runtime/services.ts";
import { newCredential } from "./credentials.ts";
import { passwordMatches } from "./passwords.ts";

export const SESSION_LIFETIME_MS = 12 * 3_600_000;

export interface Attempt {
  username: string;
  password: string;
  address: string;
}

export interface SignedIn {
  token: string;
  username: string;
  role: Role;
  expiresAt: string;
}

export class SignIn {
  readonly #byPair: RateLimiter;
  readonly #byAddress: RateLimiter;
  readonly #byName: RateLimiter;

  constructor(private readonly services: Services, private readonly refusals: RefusalLog) {
    // The tightest limit is on name and address together, so one guesser cannot lock a user out.
    this.#byPair = new RateLimiter(services.clock, { burst: 5, refillMs: 60_000 });
    this.#byAddress = new RateLimiter(services.clock, { burst: 30, refillMs: 10_000 });
    this.#byName = new RateLimiter(services.clock, { burst: 50, refillMs: 10_000 });
  }

  /** Returns the hash that matched. Every place that takes a password goes through here. */
  async checkPassword({ username, password, address }: Attempt): Promise<Sealed> {
    const { ledger, sealer } = this.services;
    const account = ledger.models.accounts.accounts.get(username);
    const refuse = (reason: string): void =>
      this.refusals.record("SignInRefused", { address, account: account?.username, reason });
    const limits = [
      [this.#byPair, `${address} ${username}`],
      [this.#byAddress, address],
      [this.#byName, username],
    ] as const;

    const retryAfterMs = Math.max(...limits.map(([limiter, key]) => limiter.delay(key)));
    if (retryAfterMs > 0) {
      refuse("Too many failed sign-ins");
      const message = `Too many failed sign-ins; wait ${Math.ceil(retryAfterMs / 1000)} seconds`;
      throw new Refusal("too-frequent", message, { retryAfterMs });
    }
    // Spent before the check and refunded after it, so that parallel guesses all count.
    for (const [limiter, key] of limits) limiter.spend(key, 1);
    const hash = account ? await sealer.unseal(account.passwordHash) : null;
    if (!await passwordMatches(password, hash) || !account) {
      refuse(account ? "Wrong password" : "No such account");
      throw new Refusal("unauthenticated", WRONG_CREDENTIALS);
    }
    for (const [limiter, key] of limits) limiter.spend(key, -1);
    return account.passwordHash;
  }

  async startSession(attempt: Attempt): Promise<SignedIn> {
    const { ledger, clock } = this.services;
    const { username, address } = attempt;
    const checkedHash = await this.checkPassword(attempt);
    const { id, secret, secretHash } = newCredential();
    const expiresAt = isoTime(clock.now() + SESSION_LIFETIME_MS);
    await ledger.execute("accounts", {
      type: "SignIn",
      session: { id, secretHash, username, expiresAt },
      address,
      checkedHash,
    }, newOrigin({ kind: "account", id: username }));
    const { role } = ledger.models.accounts.accounts.get(username)!;
    return { token: secret, username, role, expiresAt };
  }
}
