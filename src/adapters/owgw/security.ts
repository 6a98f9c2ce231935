// Signing in to OWSEC, and calling OWGW with its token.
import { z } from "zod";
import type { Clock } from "../../app/ports/clock.ts";
import { type GatewayAccess, GatewayFailure } from "../../app/ports/gateway.ts";
import { serviceRoot, whyNotCall } from "../../domain/gateways/input.ts";
import { CODES, failureOf, rejectsToken } from "./faults.ts";
import { type Answer, type Call, Transport } from "./transport.ts";

const PORTS = { security: "16001", gateway: "16002" };
const RENEW_AFTER_SHARE = 0.8;

const Tokens = z.object({
  access_token: z.string().regex(/^[\x21-\x7e]{1,8192}$/),
  refresh_token: z.string().catch(""),
  expires_in: z.number().positive().catch(3_600),
  created: z.number().nullable().catch(null),
});
type Tokens = z.infer<typeof Tokens> & { renewAt: number };

const Endpoints = z.array(z.object({ type: z.string().catch(""), uri: z.string().catch("") }));

export class SignedIn {
  readonly #transport: Transport;
  readonly #closing = new AbortController();
  readonly #security: string;
  readonly #givenRoot: string | null;
  #tokens: Tokens | undefined;
  #renewing: Promise<Tokens> | undefined;
  /** OWGW's address, for as long as it answers there. */
  #root: string | undefined;

  constructor(private readonly access: GatewayAccess, private readonly clock: Clock) {
    this.#transport = new Transport(access);
    const url = new URL(access.url);
    const namesGateway = url.port === PORTS.gateway;
    if (namesGateway) url.port = PORTS.security;
    this.#security = serviceRoot(url);
    this.#givenRoot = access.gatewayUrl ?? (namesGateway ? access.url : null);
  }

  /** Whatever OWGW answers, once it has taken the token. */
  async call(call: Call): Promise<Answer> {
    try {
      return await this.#withToken(this.#root ??= await this.#findGateway(call.signal), call);
    } catch (error) {
      this.#root = undefined;
      throw error;
    }
  }

  failure(answer: Answer, service = "OWGW"): GatewayFailure {
    const secrets = [this.access.password, this.#tokens?.access_token, this.#tokens?.refresh_token];
    return failureOf(answer, service, secrets.filter((secret): secret is string => !!secret));
  }

  close(): void {
    this.#closing.abort();
    this.#transport.close();
  }

  /** A request whose token was turned down did nothing, so even a command can be sent again. */
  async #withToken(root: string, call: Call): Promise<Answer> {
    const send = ({ access_token: token }: Tokens) =>
      this.#transport.exchange(root, { ...call, token });
    const tokens = await this.#current();
    const answer = await send(tokens);
    if (!rejectsToken(answer)) return answer;
    if (this.#tokens === tokens) this.#tokens = undefined;
    return send(await this.#current());
  }

  #current(): Tokens | Promise<Tokens> {
    const held = this.#tokens;
    if (held && this.clock.now() < held.renewAt) return held;
    return this.#renewing ??= this.#renew(held).then((tokens) => this.#tokens = tokens)
      .finally(() => this.#renewing = undefined);
  }

  async #renew(old: Tokens | undefined): Promise<Tokens> {
    const { username: userId, password } = this.access;
    const post = (path: string, body: object, token?: string) =>
      this.#transport
        .exchange(this.#security, {
          method: "POST",
          path,
          body,
          token,
          signal: this.#closing.signal,
        });
    if (old?.refresh_token) {
      // The published API gives this field one name, and the service reads the other.
      const body = { userId, refresh_token: old.refresh_token, refreshToken: old.refresh_token };
      const fresh = this.#tokensIn(
        await post("/oauth2?grant_type=refresh_token", body, old.access_token),
      );
      // OWSEC gives new tokens that end when the old ones would have.
      if (fresh && (fresh.created === null || fresh.created !== old.created)) return fresh;
    }
    const answer = await post("/oauth2", { userId, password });
    const tokens = this.#tokensIn(answer);
    if (tokens) return tokens;
    throw this.#whyNotSignedIn(answer);
  }

  #tokensIn({ status, body }: Answer): Tokens | null {
    const { data } = Tokens.safeParse(body);
    if (status !== 200 || !data) return null;
    return { ...data, renewAt: this.clock.now() + data.expires_in * 1000 * RENEW_AFTER_SHARE };
  }

  #whyNotSignedIn(answer: Answer): GatewayFailure {
    const { status, body } = answer;
    const refused = (message: string) => new GatewayFailure(message, "credentials");
    if (status === 200 && "question" in body) {
      return refused("The account needs a second factor; use one that does not");
    }
    if (body.ErrorCode === CODES.mustChangePassword || body.userMustChangePassword === true) {
      return refused("OWSEC wants the account's password changed first; do that, then set it here");
    }
    if (status === 401 || body.ErrorCode === CODES.wrongCredentials) {
      return refused("OWSEC refuses the user name or the password");
    }
    const failure = this.failure(answer, "OWSEC");
    if (status === 403 && failure.kind === "refused") return refused(failure.message);
    const advice = status === 404
      ? `; the URL must be OWSEC's, usually on port ${PORTS.security}`
      : "";
    return new GatewayFailure(failure.message + advice, "unreachable", failure.retryAfterMs);
  }

  /** TIP's deployment advertises a name that seldom resolves, so OWSEC's own host is tried too. */
  async #findGateway(signal: AbortSignal): Promise<string> {
    if (this.#givenRoot) return this.#givenRoot;
    const answer = await this.#withToken(this.#security, { path: "/systemEndpoints", signal });
    // One proxy may serve both.
    if (answer.status === 404) return this.#security;
    if (answer.status !== 200) {
      const { message, retryAfterMs } = this.failure(answer, "OWSEC");
      throw new GatewayFailure(message, "unreachable", retryAfterMs);
    }
    const listed = Endpoints.catch([]).parse(answer.body.endpoints).find(({ type }) =>
      type === "owgw"
    );
    const advertised = URL.parse(listed?.uri ?? "");
    if (!advertised) {
      throw new GatewayFailure("OWSEC lists no OWGW; start it, or set gatewayUrl", "unreachable");
    }
    const beside = Object.assign(new URL(advertised), {
      hostname: new URL(this.#security).hostname,
    });
    const roots = new Set([advertised, beside].filter((url) => !whyNotCall(url)).map(serviceRoot));
    let cause = `the address that OWSEC gives ${whyNotCall(advertised)}`;
    for (const root of roots) {
      try {
        if (roots.size > 1) {
          await this.#withToken(root, { path: "/devices?countOnly=true", signal });
        }
        return root;
      } catch (error) {
        if (!(error instanceof GatewayFailure) || error.kind !== "unreachable") throw error;
        cause = error.message;
      }
    }
    throw new GatewayFailure(`OWGW is not found: ${cause}. gatewayUrl can name it`, "unreachable");
  }
}
