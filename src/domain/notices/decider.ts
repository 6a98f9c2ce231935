import type { Decider } from "../shared/decider.ts";
import { conflict, found, Refusal } from "../shared/errors.ts";
import { type Actor, isoTime } from "../shared/event.ts";
import { sameContent } from "../shared/fingerprint.ts";
import { quoted } from "../shared/text.ts";
import type { NoticeEvent } from "./events.ts";
import type { Channel, Condition, Findings, Subject } from "./model.ts";
import { evolve, initial, noticesOf, type NoticesState, openNotices } from "./state.ts";

const MAX_CHANNELS = 20;
export const GIVE_UP_AFTER_MS = 24 * 3_600_000;

interface Assessment extends Findings {
  subject: Subject;
  /** Each with the id that it gets if it opens a notice. */
  raise: (Condition & { id: string })[];
  now: number;
}

export type NoticeCommand =
  | { type: "Assess" } & Assessment
  | { type: "Acknowledge"; id: string; by: Actor; note: string | null; now: number }
  | { type: "AddChannel"; channel: Channel; through: number }
  | { type: "ChangeChannel"; channel: Channel }
  | { type: "DeleteChannel"; id: string }
  | {
    type: "NoteDelivery";
    channelId: string;
    through: number;
    error: string | null;
    warning: string | null;
    now: number;
  };

function assess(state: NoticesState, { subject, raise, clear, now }: Assessment): NoticeEvent[] {
  const open = noticesOf(state, subject);
  const cleared = clear.flatMap(({ id, reason }): NoticeEvent[] =>
    open.filter((notice) => notice.id === id)
      .map((notice) => ({ type: "NoticeCleared", data: { ...notice, clearReason: reason } }))
  );
  const raised = raise.flatMap(({ id, ...condition }): NoticeEvent[] => {
    const same = open.find(({ kind, radio }) =>
      kind === condition.kind && radio === condition.radio
    );
    if (!same) {
      const data = { id, ...subject, ...condition, openedAt: isoTime(now), acknowledged: null };
      return [{ type: "NoticeOpened", data }];
    }
    if (same.severity === "critical" || condition.severity === "warning") return [];
    // Whoever acknowledged the warning has not seen this.
    return [{ type: "NoticeEscalated", data: { ...same, ...condition, acknowledged: null } }];
  });
  return [...cleared, ...raised];
}

function requireUniqueName({ channels }: NoticesState, { id, name }: Channel): void {
  if (
    channels.values().some((other) =>
      other.id !== id && other.name.toLowerCase() === name.toLowerCase()
    )
  ) {
    throw conflict("name", `A channel named ${quoted(name)} already exists`);
  }
}

function decide(state: NoticesState, command: NoticeCommand): NoticeEvent[] {
  switch (command.type) {
    case "Assess":
      return assess(state, command);
    case "Acknowledge": {
      const { id, by, note, now } = command;
      const notice = openNotices(state).find((notice) => notice.id === id);
      if (!notice) throw new Refusal("not-found", `There is no open notice ${quoted(id)}`);
      if (notice.acknowledged) return [];
      return [{
        type: "NoticeAcknowledged",
        data: { ...notice, acknowledged: { by, at: isoTime(now), note } },
      }];
    }
    case "AddChannel": {
      const { channel, through } = command;
      if (state.channels.size >= MAX_CHANNELS) {
        throw new Refusal("conflict", `The limit of ${MAX_CHANNELS} channels is reached`);
      }
      requireUniqueName(state, channel);
      return [{ type: "NoticeChannelAdded", data: { channel, through } }];
    }
    case "ChangeChannel": {
      const { channel } = command;
      if (sameContent(found(state.channels, channel.id, "channel"), channel)) return [];
      requireUniqueName(state, channel);
      return [{ type: "NoticeChannelChanged", data: { channel } }];
    }
    case "DeleteChannel":
      found(state.channels, command.id, "channel");
      return [{ type: "NoticeChannelDeleted", data: { channelId: command.id } }];
    case "NoteDelivery": {
      const { channelId, through, error, warning, now } = command;
      const delivery = state.deliveries.get(channelId);
      if (!delivery || delivery.through >= through) return [];
      if (error === null) {
        return [{ type: "DigestDelivered", data: { channelId, through, warning } }];
      }
      const givesUp = delivery.failure &&
        now - Date.parse(delivery.failure.since) >= GIVE_UP_AFTER_MS;
      return [{
        type: givesUp ? "DigestAbandoned" : "DigestFailed",
        data: { channelId, through, error },
      }];
    }
  }
}

export const notices = { initial, decide, evolve } satisfies Decider<
  NoticesState,
  NoticeCommand,
  NoticeEvent
>;
