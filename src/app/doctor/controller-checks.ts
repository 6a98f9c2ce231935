import { isAddress, isLoopback, isPrivate } from "../../domain/shared/addresses.ts";
import { messageOf } from "../../domain/shared/errors.ts";
import { DAY, MINUTE } from "../../domain/shared/durations.ts";
import { RENEW_BEFORE_DAYS } from "../../domain/pki/input.ts";
import { authorityOf, liveAuthorities, trustBundle } from "../../domain/pki/state.ts";
import { addressGivenFor } from "../adoption/directions.ts";
import type { Authorities } from "../pki/authorities.ts";
import type { Lan } from "../ports/lan.ts";
import type { CallApPort } from "../ports/self-test.ts";
import { type Check, failed, named, ok, type Result, warning } from "./check.ts";

export const CLOCK_TOLERANCE_MS = 5 * MINUTE;

export interface DoctorTools {
  authorities: Authorities;
  lan: Lan;
  callApPort: CallApPort;
  /** `host:port`, as APs dial it. */
  endpoint: string;
}

function checkAuthority(authorities: Authorities): Result {
  const { ledger: { models }, clock } = authorities.services;
  const [oldest, ...newer] = liveAuthorities(models.pki).map(({ id }) => authorities.view(id));
  const { subject, notAfter } = newer.at(-1) ?? oldest!;
  const left = Date.parse(notAfter) - clock.now();
  const replace = "Run `airledger ca create` or `airledger ca import`";
  if (left <= 0) {
    return failed(`The CA expired at ${notAfter}`, `${replace}, and adopt the APs again`);
  }
  if (left < RENEW_BEFORE_DAYS * DAY) return warning(`The CA ends at ${notAfter}`, replace);
  if (newer.length === 0) return ok(`${subject} lasts until ${notAfter}`);
  return warning(
    `A rotation is under way. APs that still need the old CA: ${oldest!.dependants}`,
    "Run `airledger ca retire` once none does",
  );
}

function checkName({ services, issuer, hostname }: Authorities): Result {
  const { subject, notAfter } = issuer
    .describe(services.ledger.models.pki.servers.get(hostname)!.certificate);
  const rename = "Set AIRLEDGER_HOSTNAME to the name or address that APs dial";
  if (Date.parse(notAfter) <= services.clock.now()) {
    return failed(
      `The server certificate expired at ${notAfter}`,
      "Replace the CA, which has ended",
    );
  }
  return hostname === "localhost" || (isAddress(hostname) && isLoopback(hostname))
    ? warning(`${hostname} means the AP itself to an AP`, rename)
    : ok(`The server certificate is for ${subject}, until ${notAfter}. APs must dial ${hostname}`);
}

async function checkDns(
  { authorities: { hostname, services }, lan }: DoctorTools,
): Promise<Result> {
  if (isAddress(hostname)) return ok("APs dial an address, so they need no DNS");
  const addresses = await lan.resolve(hostname);
  const given = addressGivenFor(services.ledger.models, hostname);
  const answer = `${hostname} resolves to ${addresses.join(", ") || "nothing"} here`;
  if (addresses.some((address) => !isPrivate(address))) return ok(answer);
  if (given) return ok(`${answer}; adoption gives APs ${given} for it`);
  return addresses.every(isLoopback)
    ? warning(answer, "Add a DNS record, or run `airledger settings update --controller-address`")
    : warning(
      `${answer}, and an AP's rebind protection discards private answers`,
      "Adoption writes the address to the AP's /etc/hosts. Do the same on APs set up by hand",
    );
}

async function checkClock({ services }: Authorities, callerTime?: string): Promise<Result> {
  const [last] = await services.store.readAll({ backwards: true, limit: 1 });
  const now = services.clock.now();
  const says = `This node's clock says ${new Date(now).toISOString()}`;
  if (last && Date.parse(last.metadata.time) - now > CLOCK_TOLERANCE_MS) {
    return failed(
      `${says}, but the log has an event of ${last.metadata.time}`,
      "Run NTP on every node",
    );
  }
  return callerTime && Math.abs(Date.parse(callerTime) - now) > CLOCK_TOLERANCE_MS
    ? warning(`${says}, and yours ${callerTime}`, "Run NTP on whichever is wrong")
    : ok(says);
}

async function checkPort(
  { authorities, callApPort, endpoint }: DoctorTools,
): Promise<Record<string, Result>> {
  const { models } = authorities.services.ledger;
  const { pki } = models;
  const ca = trustBundle(pki);
  const client = await authorities.issuer.issueForProbe(
    await authorities.opened(authorityOf(pki)!),
  );
  const address = addressGivenFor(models, authorities.hostname);
  const place = address ? `${endpoint} (${address})` : endpoint;
  const advice = `Make ${place} reach this controller, through no proxy that ends TLS`;

  async function attempt(
    call: (address: string | null) => Promise<string>,
    finding: string,
  ): Promise<Result> {
    try {
      await call(address);
      return ok(finding);
    } catch (error) {
      const fault = `${place}: ${messageOf(error)}`;
      // Behind NAT, the address that APs are given may not lead back from the controller itself.
      const answersByName = address !== null && await call(null).then(() => true, () => false);
      return answersByName
        ? warning(`${fault}. It answers where its name resolves to`, `Try ${address} from an AP`)
        : failed(fault, advice);
    }
  }
  const [est, mtls] = await Promise.all([
    attempt(
      (at) => callApPort("/.well-known/est/cacerts", { ca }, at),
      `EST answers at ${place}, and verifies`,
    ),
    attempt(
      (at) => callApPort("/identity", { ca, client }, at),
      "A certificate from the CA is accepted there",
    ),
  ]);
  return { est, mtls };
}

export async function checkController(tools: DoctorTools, callerTime?: string): Promise<Check[]> {
  const { authorities } = tools;
  return named({
    ca: checkAuthority(authorities),
    name: checkName(authorities),
    dns: await checkDns(tools),
    clock: await checkClock(authorities, callerTime),
    ...await checkPort(tools),
  });
}
