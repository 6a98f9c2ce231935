import { z } from "zod";
import { isoTime } from "../../domain/shared/event.ts";
import { RAW } from "../../domain/kpis/tiers.ts";
import { ClientSession } from "../../projections/kpis/client-history.ts";
import type { Models } from "../../projections/models/models.ts";

export const Whereabouts = z.object({
  mac: z.string(),
  at: z.iso.datetime(),
  certainty: z.enum(["seen", "likely", "absent", "unknown"]).describe(
    "likely: within a minute after its last report. unknown: the search did not reach that far",
  ),
  session: ClientSession.nullable(),
  accessPoint: z.object({
    serial: z.string(),
    name: z.string().nullable(),
    location: z.string().nullable(),
    room: z.string().nullable(),
  }).nullable().describe("As it was named and placed then"),
  before: ClientSession.nullable().describe("If it was absent: the last session before"),
  after: ClientSession.nullable().describe("And the first one after"),
}).meta({ id: "Whereabouts" });
export type Whereabouts = z.infer<typeof Whereabouts>;

/** An AP goes on listing a client that has roamed away, so the last association counts. */
export function whereabouts(
  { network }: Models,
  mac: string,
  at: number,
  { sessions, complete }: { sessions: ClientSession[]; complete: boolean },
): Whereabouts {
  const last = sessions.findLast(({ startedAt }) => Date.parse(startedAt) <= at) ?? null;
  const unseenFor = last ? at - Date.parse(last.lastSeenAt) : Infinity;
  const session = unseenFor <= RAW.step ? last : null;
  const { name = null, location = null, roomId } =
    network.accessPoints.get(session?.serial ?? "") ??
      {};
  const room = network.rooms.get(roomId ?? "")?.name ?? null;
  const next = sessions.find(({ startedAt }) => Date.parse(startedAt) > at) ?? null;
  return {
    mac,
    at: isoTime(at),
    certainty: unseenFor <= 0 ? "seen" : session ? "likely" : complete ? "absent" : "unknown",
    session,
    accessPoint: session && { serial: session.serial, name, location, room },
    before: session ? null : last,
    after: session ? null : next,
  };
}
