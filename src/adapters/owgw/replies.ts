// Reads what OWGW says. Its published API has JSON in strings where the service sends objects.
import { z } from "zod";
import type { DeviceReport, GatewayDevice } from "../../app/ports/gateway.ts";
import { sha256 } from "../../domain/shared/fingerprint.ts";
import { canonicalJson, isRecord } from "../../domain/shared/json.ts";
import { record } from "../../domain/shared/reported.ts";
import { toSerial } from "../../domain/shared/serial.ts";
import { clipped } from "../../domain/shared/text.ts";
import { parsedObject } from "./transport.ts";

type Fields = Record<string, unknown>;

export function documentIn(value: unknown): Fields | null {
  return typeof value === "string" ? parsedObject(value) : isRecord(value) ? value : null;
}

const label = z.string().min(1).transform((text) => clipped(text)).nullable().catch(null);
const count = z.number().nullable().catch(null);
export const Uuid = z.int32().nonnegative().nullable().catch(null);

const Device = z.object({
  serialNumber: z.string(),
  deviceType: label,
  compatible: label,
  manufacturer: label,
  firmware: label,
  connected: z.boolean().catch(false),
  UUID: Uuid,
  ipAddress: label,
  sessionId: count,
  started: count,
  connectReason: label,
  lastContact: count,
  messageCount: count,
  rxBytes: count,
});

/** From forms such as `serial@192.0.2.7:50000` and `[::ffff:192.0.2.7]:50000`. */
function hostIn(peer: string): string {
  const address = peer.replace(/^.*@/, "");
  const [, bracketed, plain] = /^(?:\[(.+)\]|([^:]+)):\d+$/.exec(address) ?? [];
  return (bracketed ?? plain ?? address).replace(/^::ffff:(?=\d+\.)/i, "");
}

/** Null for an entry with no serial that could be an AP's. */
export function readDevice(entry: unknown): GatewayDevice | null {
  const { data } = Device.safeParse(entry);
  const serial = data && toSerial(data.serialNumber);
  if (!data || !serial) return null;
  const signs = [data.lastContact, data.messageCount, data.rxBytes];
  return {
    serial,
    isAccessPoint: !/^(switch|iot|mesh)$/i.test(data.deviceType ?? ""),
    model: data.manufacturer ?? data.compatible,
    firmware: data.firmware,
    connection: !data.connected ? null : {
      // Session ids start again when OWGW does.
      session: `${data.started ?? 0}-${data.sessionId ?? 0}`,
      address: hostIn(data.ipAddress ?? "unknown"),
      uuid: data.UUID,
      cause: data.connectReason,
      activity: signs.some((sign) => sign) ? signs.join() : null,
    },
  };
}

export function stateReport(serial: string, state: Fields, uuid: unknown): DeviceReport {
  const { localtime, uptime } = record(state.unit);
  const identity = typeof localtime === "number" && typeof uptime === "number"
    ? `${localtime} ${uptime}`
    : sha256(canonicalJson(state));
  return { method: "state", params: { serial, uuid, state }, identity };
}

/** `time` tells two checks with the same findings apart. */
export function healthReport(serial: string, check: Fields, time: unknown): DeviceReport {
  const { uuid, sanity, data } = check;
  return {
    method: "healthcheck",
    params: { serial, uuid, sanity, data },
    identity: `${time} ${sanity}`,
  };
}

function newestIn(values: unknown[]): Fields | undefined {
  const recorded = (row: Fields): number => count.parse(row.recorded) ?? 0;
  return values.filter(isRecord).sort((a, b) => recorded(b) - recorded(a))[0];
}

/** The service gives the bare report; its published API, a list of records. */
export function readStatistics(serial: string, body: Fields): DeviceReport[] {
  const rows = body.values ?? body.data;
  const row = Array.isArray(rows) ? newestIn(rows) : { data: body, UUID: body.uuid };
  const state = documentIn(row?.data);
  return state && Object.keys(state).length > 0 ? [stateReport(serial, state, row!.UUID)] : [];
}

export function readHealthchecks(serial: string, body: Fields): DeviceReport[] {
  const row = Array.isArray(body.values) ? newestIn(body.values) : body;
  // Before an AP's first check, OWGW answers with one of zeros.
  if (typeof row?.sanity !== "number" || row.recorded === 0) return [];
  const data = documentIn(row.data ?? row.values) ?? {};
  return [healthReport(serial, { uuid: row.UUID, sanity: row.sanity, data }, row.recorded)];
}
