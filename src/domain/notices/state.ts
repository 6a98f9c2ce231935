import { emptyTables, type Tables, updateRow } from "../shared/decider.ts";
import type { NoticeEvent } from "./events.ts";
import type { Channel, Delivery, Notice, Subject } from "./model.ts";

export interface NoticesState {
  /** By subject. Cleared ones are in the log only. */
  open: Map<string, Notice[]>;
  channels: Map<string, Channel>;
  /** By channel. */
  deliveries: Map<string, Delivery>;
}

export function initial(tables: Tables = emptyTables): NoticesState {
  return {
    open: tables("open-notices"),
    channels: tables("notice-channels"),
    deliveries: tables("notice-deliveries"),
  };
}

export function subjectKey({ serial, node }: Subject): string {
  return serial ?? (node === null ? "controller" : `node ${node}`);
}

export function noticesOf(state: NoticesState, subject: Subject): Notice[] {
  return state.open.get(subjectKey(subject)) ?? [];
}

export function openNotices(state: NoticesState): Notice[] {
  return [...state.open.values()].flat();
}

function replace(state: NoticesState, notice: Notice, kept: Notice[]): void {
  const notices = [...noticesOf(state, notice).filter(({ id }) => id !== notice.id), ...kept];
  if (notices.length > 0) state.open.set(subjectKey(notice), notices);
  else state.open.delete(subjectKey(notice));
}

export function evolve(
  state: NoticesState,
  { type, data }: NoticeEvent,
  time: string,
): NoticesState {
  const { channels, deliveries } = state;
  switch (type) {
    case "NoticeOpened":
    case "NoticeEscalated":
    case "NoticeAcknowledged":
      replace(state, data, [data]);
      break;
    case "NoticeCleared":
      replace(state, data, []);
      break;
    case "NoticeChannelAdded":
      channels.set(data.channel.id, data.channel);
      deliveries.set(data.channel.id, {
        through: data.through,
        deliveredAt: null,
        warning: null,
        failure: null,
      });
      break;
    case "NoticeChannelChanged":
      channels.set(data.channel.id, data.channel);
      // It may be mended now, so what was failing is tried again at once.
      updateRow(deliveries, data.channel.id, { failure: null });
      break;
    case "NoticeChannelDeleted":
      channels.delete(data.channelId);
      deliveries.delete(data.channelId);
      break;
    case "DigestDelivered":
      updateRow(deliveries, data.channelId, {
        through: data.through,
        deliveredAt: time,
        warning: data.warning,
        failure: null,
      });
      break;
    case "DigestFailed": {
      const { attempts = 0, since = time } = deliveries.get(data.channelId)?.failure ?? {};
      const failure = {
        through: data.through,
        attempts: attempts + 1,
        since,
        at: time,
        error: data.error,
      };
      updateRow(deliveries, data.channelId, { failure });
      break;
    }
    case "DigestAbandoned":
      updateRow(deliveries, data.channelId, { through: data.through, failure: null });
      break;
    default:
      data satisfies never;
  }
  return state;
}
