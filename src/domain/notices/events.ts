import { z } from "zod";
import type { EventOf } from "../shared/event.ts";
import { Channel, Notice } from "./model.ts";

const digest = { channelId: z.string(), through: z.int() };

/** Each event of a notice holds all of it, so that it can be read, and sent, alone. */
export const noticeEvents = {
  NoticeOpened: Notice,
  NoticeEscalated: Notice,
  NoticeAcknowledged: Notice,
  NoticeCleared: Notice.extend({ clearReason: z.string() }),
  /** The channel is told of what follows the revision `through`. */
  NoticeChannelAdded: z.object({ channel: Channel, through: z.int() }),
  NoticeChannelChanged: z.object({ channel: Channel }),
  NoticeChannelDeleted: z.object({ channelId: z.string() }),
  DigestDelivered: z.object({ ...digest, warning: z.string().nullable() }),
  DigestFailed: z.object({ ...digest, error: z.string() }),
  DigestAbandoned: z.object({ ...digest, error: z.string() }),
};

export type NoticeEvent = EventOf<typeof noticeEvents>;
