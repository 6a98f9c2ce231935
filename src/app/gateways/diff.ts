// What enabling sync would change on the APs of a gateway.
import { z } from "zod";
import { whyUplinkHolds } from "../../domain/access-point/uplink.ts";
import { found, Refusal } from "../../domain/shared/errors.ts";
import { accessOf } from "../../domain/gateways/decider.ts";
import { canonicalJson, replacePartsAsync } from "../../domain/shared/json.ts";
import { records } from "../../domain/shared/reported.ts";
import { approveAccessPoint } from "../../domain/network/access-points.ts";
import { Approval } from "../../domain/network/model.ts";
import { evolve } from "../../domain/network/state.ts";
import type { Sealed } from "../../domain/shared/secret.ts";
import { diff, Difference } from "../../projections/shared/diff.ts";
import { etagOf, networkEtag, requireMatch } from "../../projections/network/etags.ts";
import { expectedConfig } from "../../projections/expected-state/expected-config.ts";
import { membersOf } from "../../projections/gateways/membership.ts";
import { accessPointState, type Models } from "../../projections/models/models.ts";
import { newRootPassword } from "../access-point/administration.ts";
import type { Origin } from "../runtime/origin.ts";
import type { GatewayApi } from "../ports/gateway.ts";
import type { Services } from "../runtime/services.ts";
import { readUplink } from "./uplinks.ts";

export const GatewayDiff = z.object({
  serial: z.string(),
  name: z.string().nullable(),
  approval: Approval.describe("A pending AP is sent nothing; its diff shows what approval brings"),
  online: z.boolean(),
  runningUuid: z.int().nullable().describe("What the gateway last heard the AP say that it runs"),
  confirmed: z.boolean()
    .describe("Whether the AP is known to run `before`, the gateway's copy of its configuration"),
  held: z.boolean().describe("It is sent nothing, since that could cut it off; `warning` says why"),
  warning: z.string().nullable(),
  diff: z.array(Difference),
}).meta({ id: "GatewayDiff" });
export type GatewayDiff = z.infer<typeof GatewayDiff>;

/** Wider than for frames: another's configuration may use any part of the schema, or raw text. */
const SECRET_NAME = /keys?$|secret|passw|passphrase|-pass$|psk|token|community|raw$|^third-party$/i;

const OFF_THE_AIR = "It would broadcast nothing. Give its profile a WLAN, and turn its radios on";

function broadcasts({ interfaces }: Record<string, unknown>): boolean {
  return records(interfaces).some(({ ssids }) => records(ssids).length > 0);
}

/** Changes with every edit of the network, and with the gateway's address or APs. */
export function diffEtag(models: Models, id: string): string {
  const gateway = found(models.gateways, id, "gateway");
  return etagOf([id, networkEtag(models), accessOf(gateway), membersOf(models, id).sort()]);
}

function asIfApproved(models: Models, serial: string, rootPassword: Sealed): Models {
  const own = <Row>(table: Map<string, Row>): Map<string, Row> =>
    new Map(table.has(serial) ? [[serial, table.get(serial)!]] : []);
  const { accessPoints, rootPasswords } = models.network;
  const network = {
    ...models.network,
    accessPoints: own(accessPoints),
    rootPasswords: own(rootPasswords),
  };
  for (const event of approveAccessPoint(network, { serial, automatic: false, rootPassword })) {
    evolve(network, event, "");
  }
  return { ...models, network };
}

export async function gatewayDiff(
  { ledger: { models }, sealer }: Services,
  api: GatewayApi,
  serial: string,
): Promise<GatewayDiff> {
  const { config, runningUuid } = await api.configuration(serial);
  const uplink = await readUplink(models, api, serial, { config, runningUuid });
  const { uuid, ...theirs } = config ?? {};
  // Sealed, a secret is compared by its digest and shown as a mask.
  const before = await replacePartsAsync(theirs, (part, name) => {
    if (!SECRET_NAME.test(name) || part === null || typeof part === "boolean") return undefined;
    return sealer.seal(typeof part === "string" ? part : canonicalJson(part));
  });
  const rootPassword = await newRootPassword(sealer);
  const { name, approval } = found(models.network.accessPoints, serial, "access point");
  const after = expectedConfig(asIfApproved(models, serial, rootPassword), serial)!.config;
  // A gateway gives the members of an object in an order of its own.
  const [was, willBe] = [before, after].map((config) => JSON.parse(canonicalJson(config)));
  const { session, lastPush } = accessPointState(models, serial);
  const appliedUuid = lastPush?.outcome.status === "applied" ? lastPush.uuid : null;
  const offTheAir = broadcasts(was) && !broadcasts(willBe) ? OFF_THE_AIR : null;
  return {
    serial,
    name,
    approval,
    online: session !== null,
    runningUuid,
    confirmed: runningUuid !== null && (uuid === runningUuid || uuid === appliedUuid),
    held: uplink !== null,
    warning: uplink ? whyUplinkHolds(uplink) : offTheAir,
    diff: diff(was, willBe),
  };
}

export async function enableGatewaySync(
  { ledger }: Services,
  id: string,
  ifMatch: string | undefined,
  origin: Origin,
): Promise<void> {
  const etag = diffEtag(ledger.models, id);
  if (ifMatch === undefined) {
    throw new Refusal("conflict", "Read the gateway's diff first, and send its ETag as If-Match");
  }
  requireMatch(ifMatch, etag, "The network, or what is on the gateway,");
  await ledger.execute("gateways", { type: "SetGatewaySync", id, enabled: true }, origin);
}
