import type { AdoptionOutcome } from "../../domain/access-point/adoption.ts";
import { activeRevocation } from "../../domain/access-point/identity.ts";
import type { AccessPointState } from "../../domain/access-point/state.ts";
import { whyUplinkHolds } from "../../domain/access-point/uplink.ts";
import { type Fields, record } from "../../domain/shared/reported.ts";
import { issuerIdOf } from "../../domain/pki/state.ts";
import type { RefusalRecord } from "../../domain/refusals/events.ts";
import { REFUSALS_STREAM } from "../../domain/streams.ts";
import { clipped } from "../../domain/shared/text.ts";
import { gatewayOf, isDirect, whyReadOnly } from "../../projections/gateways/membership.ts";
import { accessPointState, type Models } from "../../projections/models/models.ts";
import { heldCertificate } from "../../projections/pki/renewal.ts";
import { findEvents } from "../events/event-queries.ts";
import type { Services } from "../runtime/services.ts";
import { type Check, failed, named, ok, type Result, warning } from "./check.ts";
import { CLOCK_TOLERANCE_MS } from "./controller-checks.ts";

const FIX_NTP =
  "Give it an NTP server that it can reach: `airledger settings update --adoption-ntp`";

const ADOPTION_ADVICE: Partial<Record<AdoptionOutcome, string>> = {
  unreachable: "Check its power, its address and the way to its SSH port",
  login_failed: "Store its login with `airledger ssh-credential add`, or reset the AP",
  host_key_changed: "If it was reset or flashed, adopt it with --accept-host-key",
  wrong_device: "Its address has changed; scan for it again",
  ntp_fix_failed: FIX_NTP,
  firmware_failed: "Assign another image, or take the assignment back",
  controller_unreachable: "Open the AP port to it, or set --controller-address",
};

const REFUSAL_ADVICE: [symptom: RegExp, advice: string][] = [
  [/check its clock/, FIX_NTP],
  [/not valid until/, "Set the controller's clock"],
  [/not by this controller|no longer trusted/, "Adopt it again, or run `airledger ca trust`"],
  [/hung up before/, "It must dial AIRLEDGER_HOSTNAME exactly; adopting it sets that"],
  [/token/, "Make a new token or command; each works once, for 15 minutes"],
  [/not used for WSS|drain/, "Turn WSS on for the node with `airledger node update`"],
  [
    /more often|connections open/,
    "Look for a second device with its certificate, or a reboot loop",
  ],
];

function checkCertificate(
  { ledger: { models }, clock }: Services,
  { identity, session }: AccessPointState,
  adopt: string,
): Result {
  const held = heldCertificate(identity);
  const revoked = activeRevocation(identity);
  if (revoked) return failed(`Its certificates were revoked at ${revoked.time}`, adopt);
  if (identity.missed) return failed(`It seems to have lost it: ${identity.missed.reason}`, adopt);
  if (identity.renewal?.failure) {
    return warning(
      `Renewal failed: ${identity.renewal.failure}`,
      "Mend that; then `airledger ap renew`",
    );
  }
  if (!held) {
    return session ? ok("It shows a trusted CA's certificate") : failed("It has none", adopt);
  }
  if (Date.parse(held.notAfter) < clock.now()) {
    return failed(`It expired at ${held.notAfter}`, adopt);
  }
  const { retiredAt } = models.pki.authorities.get(issuerIdOf(models.pki, held))!;
  return retiredAt
    ? failed(`Its CA was retired at ${retiredAt}`, adopt)
    : ok(`It lasts until ${held.notAfter}`);
}

function checkAdoption(
  { ssh: { adoption }, session }: AccessPointState,
  adopt: string,
): Result | null {
  if (!adoption || (session && adoption.status !== "running")) return null;
  const { status, reason, steps } = adoption;
  const step = steps.find((one) => !["done", "skipped"].includes(one.status))?.step;
  if (status === "running" || status === "adopted") {
    return ok(step ? `It is at the step ${step}` : "Done");
  }
  const advice = ADOPTION_ADVICE[status];
  return failed(`${status} at the step ${step}: ${reason}`, advice ? `${advice}. ${adopt}` : adopt);
}

function checkClock({ unit }: Fields, receivedAt: string): Result | null {
  const { localtime } = record(unit);
  if (typeof localtime !== "number") return null;
  const offset = localtime * 1000 - Date.parse(receivedAt);
  const finding = `At its last report its clock was off by ${Math.round(offset / 1000)} seconds`;
  return Math.abs(offset) > CLOCK_TOLERANCE_MS ? warning(finding, FIX_NTP) : ok(finding);
}

function checkCollectors({ exceptions }: Fields): Result | null {
  const parts = Object.keys(record(exceptions)).join(", ");
  if (!parts) return null;
  return warning(
    `For its last report its firmware failed to collect: ${clipped(parts)}`,
    "The report's `exceptions` say why. If it lasts, reboot the AP or change its firmware",
  );
}

async function checkLastReport(
  { store }: Services,
  serial: string,
): Promise<Record<string, Result | null>> {
  const query = { serial, type: "StateReceived", order: "desc", limit: 1 } as const;
  const [last] = (await findEvents(store, query)).items;
  if (!last) return {};
  const state = record(record(record(last.frame).params).state);
  return { "ap-clock": checkClock(state, last.metadata.time), "ap-report": checkCollectors(state) };
}

/** A refusal in the handshake names no serial, so those from the AP's last address count too. */
async function checkRefusals(
  { store }: Services,
  serial: string,
  { session, lastDisconnect, ssh }: AccessPointState,
  adopt: string,
): Promise<Result> {
  const addresses = [ssh.adoption?.address, ssh.sighting?.address];
  const latest = { order: "desc", limit: 1 } as const;
  const [connected] =
    (await findEvents(store, { serial, type: "AccessPointConnected", ...latest })).items;
  addresses.push(record(connected?.data).address as string | undefined);
  const { items } = await findEvents(store, {
    stream: REFUSALS_STREAM,
    order: "desc",
    limit: 5_000,
  });
  const last = items.find(({ type, data }) => {
    const refused = data as RefusalRecord;
    return refused.serial === serial ||
      (type !== "SignInRefused" && refused.serial === null && addresses.includes(refused.address));
  });
  if (!last) return ok("None is on record");
  const { reason, address } = last.data as RefusalRecord;
  const { time } = last.metadata;
  const finding = `At ${time}, from ${address}: ${reason}`;
  if (session || time < (lastDisconnect?.time ?? "")) {
    return ok(`${finding}. It has connected since`);
  }
  return failed(finding, REFUSAL_ADVICE.find(([symptom]) => symptom.test(reason))?.[1] ?? adopt);
}

function checkGateway(models: Models, serial: string): Result {
  const gateway = gatewayOf(models, serial);
  const readOnly = whyReadOnly(models, serial);
  if (!gateway) return failed(readOnly!, "Register the gateway again, or adopt the AP");
  const name = JSON.stringify(gateway.name);
  if (!gateway.status?.online) {
    const reason = gateway.status?.reason ?? "It has not answered yet";
    return failed(
      `Gateway ${name} is offline: ${reason}`,
      "Mend that, or `airledger gateway update`",
    );
  }
  return readOnly
    ? warning(readOnly, "See `airledger gateway diff`, and then `airledger gateway enable`")
    : ok(`It is managed through gateway ${name}`);
}

export async function checkAccessPoint(services: Services, serial: string): Promise<Check[]> {
  const { models } = services.ledger;
  const state = accessPointState(models, serial);
  const { session, lastDisconnect } = state;
  const approval = models.network.accessPoints.get(serial)?.approval;
  const adopt = `Run \`airledger ap adopt ${serial}\`, or \`airledger ap command ${serial}\``;
  const listing = approval === "approved" ? ok("It is approved") : approval
    ? warning(
      "It is pending, so it gets no configuration",
      `Run \`airledger ap approve ${serial}\``,
    )
    : failed("It is not listed", `Find it with \`airledger discover mac ${serial}\``);
  const throughGateway = !isDirect(models, serial) && {
    gateway: checkGateway(models, serial),
    certificate: null,
    connection: session ? ok(`It is connected to its gateway from ${session.address}`) : failed(
      lastDisconnect?.reason ?? "Its gateway has never shown it as connected",
      "Look for the AP in the gateway's own log",
    ),
  };
  return named({
    approval: listing,
    uplink: state.gateway.uplink && warning(
      whyUplinkHolds(state.gateway.uplink),
      "Give its port untagged DHCP. Then change its configuration on the gateway, or reset it",
    ),
    adoption: checkAdoption(state, adopt),
    certificate: checkCertificate(services, state, adopt),
    connection: session ? ok(`It is connected to ${session.node} from ${session.address}`) : failed(
      lastDisconnect
        ? `It has been offline since ${lastDisconnect.time}: ${lastDisconnect.reason}`
        : "It has never connected",
      "If no refusal explains it, the AP does not reach the port: check power, DNS and firewalls",
    ),
    ...await checkLastReport(services, serial),
    "last-refusal": await checkRefusals(services, serial, state, adopt),
    ...throughGateway,
  });
}
