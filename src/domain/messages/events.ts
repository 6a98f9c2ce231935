import { z } from "zod";
import type { EventOf } from "../shared/event.ts";
import { Sealed } from "../shared/secret.ts";

const received = {
  sessionId: z.string(),
  /** As sent, before inflating. */
  bytes: z.int(),
};

/** The frame itself is the event's attachment: JSON, inflated, secrets sealed; zstd if bulky. */
const Frame = z.object({ ...received, method: z.string().nullable(), compressed: z.boolean() });

export const messageEvents = {
  ConnectReceived: Frame,
  StateReceived: Frame,
  HealthcheckReceived: Frame,
  LogReceived: Frame,
  DeviceUpdateReceived: Frame,
  TelemetryReceived: Frame,
  EventReceived: Frame,
  RebootLogReceived: Frame,
  WifiScanReceived: Frame,
  VenueBroadcastReceived: Frame,
  AgentReportReceived: Frame,
  RadiusReceived: Frame,
  ResultReceived: Frame,
  UnknownMessageReceived: Frame,
  /** Nobody can tell what an unreadable frame holds, so its bytes (base64) are sealed. */
  UnreadableMessageReceived: z.object({ ...received, reason: z.string(), content: Sealed }),
};

export type MessageEvent = EventOf<typeof messageEvents>;
export type FrameType = Exclude<MessageEvent["type"], "UnreadableMessageReceived">;
