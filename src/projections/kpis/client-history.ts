import { z } from "zod";
import { sortedBy } from "../../domain/shared/decider.ts";
import { Association } from "../../domain/kpis/events.ts";

/** Two sightings whose starts are this close are one association, seen twice. */
const SAME_START_MS = 15_000;
/** A client is last seen up to one report before it leaves, and one report may be missed. */
const MAX_ROAM_GAP_MS = 150_000;

export const ClientSession = Association.omit({ mac: true })
  .extend({ active: z.boolean() }).meta({ id: "ClientSession" });
export type ClientSession = z.infer<typeof ClientSession>;

const Place = Association.pick({ serial: true, radio: true });

export const Roam = z.object({
  time: z.iso.datetime(),
  ssid: z.string().nullable(),
  from: Place,
  to: Place,
})
  .meta({ id: "Roam" });
export type Roam = z.infer<typeof Roam>;

const apart = (later: string, earlier: string): number => Date.parse(later) - Date.parse(earlier);

/** One session for each association, as it was last seen, the oldest first. */
export function sessionsFrom(sightings: ClientSession[]): ClientSession[] {
  const sessions: ClientSession[] = [];
  const lastAt = new Map<string, ClientSession>();
  for (const sighting of sortedBy(sightings, ({ startedAt }) => startedAt)) {
    const place = `${sighting.serial} ${sighting.radio} ${sighting.ssid}`;
    const same = lastAt.get(place);
    if (!same || apart(sighting.startedAt, same.startedAt) > SAME_START_MS) {
      lastAt.set(place, sessions[sessions.push({ ...sighting }) - 1]!);
    } else if (sighting.active || sighting.lastSeenAt > same.lastSeenAt) {
      Object.assign(same, sighting, { startedAt: same.startedAt });
    }
  }
  // An AP goes on listing a client that has roamed away for a while.
  const { serial } = sessions.at(-1) ?? {};
  return sessions.map((session) => ({
    ...session,
    active: session.active && session.serial === serial,
  }));
}

/** A move to another AP or radio under the same SSID, with no time away. */
export function roamsIn(sessions: ClientSession[]): Roam[] {
  return sessions.slice(1).flatMap((to, index) => {
    const from = sessions[index]!;
    const moved = from.serial !== to.serial || (from.radio !== to.radio && !from.active);
    if (!moved || from.ssid !== to.ssid || apart(to.startedAt, from.lastSeenAt) > MAX_ROAM_GAP_MS) {
      return [];
    }
    const place = ({ serial, radio }: ClientSession) => ({ serial, radio });
    return [{ time: to.startedAt, ssid: to.ssid, from: place(from), to: place(to) }];
  });
}
