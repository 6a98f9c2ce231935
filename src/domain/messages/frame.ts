import { z } from "zod";
import { type Capabilities, readCapabilities } from "../access-point/capabilities.ts";
import {
  ALREADY_APPLIED,
  APPLIED_WITH_WARNINGS,
  type Reply,
} from "../access-point/configuration.ts";
import { isRecord } from "../shared/json.ts";
import { clipped } from "../shared/text.ts";
import type { FrameType } from "./events.ts";

/** A uCentral message, parsed and inflated. */
export type Frame = Record<string, unknown>;

/** An AP that sends this is given the endpoint list. */
export const AGENT_METHOD = "airledger.agent";

const TYPE_OF_METHOD = new Map<unknown, FrameType>([
  ["connect", "ConnectReceived"],
  ["state", "StateReceived"],
  ["healthcheck", "HealthcheckReceived"],
  ["log", "LogReceived"],
  ["deviceupdate", "DeviceUpdateReceived"],
  ["telemetry", "TelemetryReceived"],
  ["event", "EventReceived"],
  ["rebootLog", "RebootLogReceived"],
  ["wifiscan", "WifiScanReceived"],
  ["venue_broadcast", "VenueBroadcastReceived"],
  [AGENT_METHOD, "AgentReportReceived"],
]);

export function typeOfFrame(frame: Frame): FrameType {
  if ("method" in frame) return TYPE_OF_METHOD.get(frame.method) ?? "UnknownMessageReceived";
  if ("result" in frame) return "ResultReceived";
  return "radius" in frame ? "RadiusReceived" : "UnknownMessageReceived";
}

export function methodOf(frame: Frame): string | null {
  return typeof frame.method === "string" ? clipped(frame.method, 64) : null;
}

function bodyOf(frame: Frame): Record<string, unknown> {
  const body = frame.params ?? frame.result;
  return isRecord(body) ? body : {};
}

/** The serial that a frame says it is from; undefined if it does not say. */
export function claimedSerial(frame: Frame): unknown {
  return bodyOf(frame).serial ?? undefined;
}

const Uuid = z.int32().nonnegative().nullable().catch(null);
const Label = z.string().transform((text) => clipped(text)).nullable().catch(null);

export function runningUuid(frame: Frame): number | null {
  return Uuid.parse(bodyOf(frame).uuid);
}

export interface Greeting {
  firmware: string | null;
  uuid: number | null;
  cause: string | null;
  capabilities: Capabilities | null;
}

export function readGreeting(frame: Frame): Greeting {
  const { firmware, reason, capabilities } = bodyOf(frame);
  return {
    firmware: Label.parse(firmware),
    uuid: runningUuid(frame),
    cause: Label.parse(reason),
    capabilities: readCapabilities(capabilities),
  };
}

const MAX_DETAILS = 20;

const ReplyFrame = z.object({
  id: z.int(),
  result: z.object({
    uuid: Uuid,
    status: z.object({
      error: z.int(),
      text: z.string().catch(""),
      /** A script's output, in place of `text`. */
      result: z.string().catch(""),
      rejected: z.array(z.unknown()).catch([]),
      scan: z.unknown().optional(),
    }),
  }),
});

/** The stock client's own wording, which holds no secret and decides what a reply means. */
const FIXED_TEXTS = [ALREADY_APPLIED, APPLIED_WITH_WARNINGS];

/** `mask` removes secrets, and runs before text is shortened so that none is cut in half. */
export function readReply(frame: Frame, mask: (text: string) => string): Reply | null {
  const { data } = ReplyFrame.safeParse(frame);
  if (!data) return null;
  const { error, text, result, rejected, scan } = data.result.status;
  return {
    id: data.id,
    uuid: data.result.uuid,
    error,
    text: FIXED_TEXTS.includes(text) ? text : clipped(mask(text || result)),
    details: rejected.slice(0, MAX_DETAILS).map((detail) =>
      clipped(mask(typeof detail === "string" ? detail : JSON.stringify(detail)), 500)
    ),
    ...scan !== undefined && { scan },
  };
}
