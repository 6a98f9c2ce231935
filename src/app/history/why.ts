import { z } from "zod";
import { PUSH_ANSWERS, PUSH_EVENTS } from "../../domain/access-point/events.ts";
import { ROOM_EVENTS } from "../../domain/network/events.ts";
import { perBand } from "../../domain/shared/band.ts";
import { isOfType, upcast } from "../../domain/catalogue.ts";
import { found, Refusal } from "../../domain/shared/errors.ts";
import type { Position, RecordedEvent } from "../../domain/shared/event.ts";
import { sameContent } from "../../domain/shared/fingerprint.ts";
import { ACCESS_POINT_DEFAULTS } from "../../domain/network/defaults.ts";
import type { RadioSettings } from "../../domain/network/model.ts";
import { OverlayMap } from "../../domain/shared/overlay-map.ts";
import { masked } from "../../domain/shared/secret.ts";
import { accessPointStream, NETWORK_STREAM, serialOf } from "../../domain/streams.ts";
import { quoted } from "../../domain/shared/text.ts";
import { leavesOf } from "../../projections/shared/diff.ts";
import { expectedConfig } from "../../projections/expected-state/expected-config.ts";
import { Blame } from "../../projections/history/blame.ts";
import { EntryView } from "../../projections/history/entry-view.ts";
import { createModels, type Models, project } from "../../projections/models/models.ts";
import { wholeStream } from "../runtime/log-reading.ts";
import type { EventStore } from "../ports/event-store.ts";
import type { HistorySearch } from "./search.ts";
import { configOf } from "../runtime/log-reading.ts";
import { ZONE_DEFAULTS } from "../../domain/network/kinds/zone.ts";
import { PROFILE_DEFAULTS } from "../../domain/network/kinds/profile.ts";

/** The events of an AP's own stream that what is rendered for it depends on. */
const RENDERED_FROM = [
  "CapabilitiesReported",
  "AccessPointConnected",
  "AccessPointImported",
  "AccessPointLeftGateway",
];

export const Why = z.object({
  values: z.array(z.object({
    path: z.string().describe("Such as interfaces[WAN].ssids[Guests].encryption.key"),
    value: z.unknown().describe("What the AP should run. Secrets are masked"),
    running: z.unknown().describe("What it last applied there; null for nothing"),
    status: z.enum(["applied", "rejected", "sent", "waiting"]),
    causes: z.array(z.string()).describe(
      "The edit that set it; then, if that is another event, the one that brought it to this AP",
    ),
    push: z.string().nullable().describe("The push that put it on the AP, or last tried to"),
    answer: z.string().nullable(),
  })),
  entries: z.record(z.string(), EntryView).describe("The events named above, by id"),
}).meta({ id: "Why" });
export type Why = z.infer<typeof Why>;

interface Push {
  sent: RecordedEvent;
  values: Map<string, unknown>;
  answer?: RecordedEvent;
}

const isApplied = ({ answer }: Push): boolean => answer?.type === "ConfigurationApplied";

/** The network's edits that can reach this AP and its own events that matter, in log order. */
async function eventsFor(
  store: EventStore,
  serial: string,
  until: Position,
): Promise<RecordedEvent[]> {
  const events: RecordedEvent[] = [];
  for (const stream of [NETWORK_STREAM, accessPointStream(serial)]) {
    let firmware: unknown;
    for await (const event of wholeStream(store, stream)) {
      if (event.position > until) break;
      if ((serialOf(event) ?? serial) !== serial || isOfType(event, ROOM_EVENTS)) continue;
      if (isOfType(event, ["AccessPointConnected"])) {
        // An AP may have connected a great many times. Only new firmware changes what it gets.
        const earlier = firmware;
        firmware = event.data.firmware;
        if (firmware === earlier) continue;
      }
      const matters = RENDERED_FROM.includes(event.type) || isOfType(event, PUSH_EVENTS);
      if (stream === NETWORK_STREAM || matters) events.push(upcast(event));
    }
  }
  return events.sort((a, b) => a.position < b.position ? -1 : 1);
}

/** Inside a change set a reference may lead nowhere for a moment. That state is passed over. */
function blameOver(events: RecordedEvent[], serial: string, view: (models: Models) => Models): {
  blame: Blame;
  models: Models;
} {
  const blame = new Blame();
  const models = createModels();
  for (const event of [undefined, ...events]) {
    if (event) project(models, event);
    // A push fixes the places that later configurations keep, and changes no value itself.
    if (event?.type === "ConfigurationSent") continue;
    try {
      blame.follow(event, expectedConfig(view(models), serial)?.config);
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
    }
  }
  return { blame, models };
}

/**
 * An earlier network as if the AP had always been approved, in its last profile. What is yet to be
 * made or set has its default.
 */
function alwaysAs(final: Models, { network }: Models, serial: string): Models {
  const { rootPasswords } = final.network;
  const last = final.network.accessPoints.get(serial)!;
  const then = network.accessPoints.get(serial) ??
    { ...last, ...ACCESS_POINT_DEFAULTS, radios: {} as RadioSettings };
  const radios = perBand((band) => ({ ...then.radios[band], enabled: last.radios[band]?.enabled }));
  const { approval, profileId } = last;
  const accessPoints = new Map([[serial, { ...then, approval, profileId, radios }]]);
  const profile = final.network.profiles.get(profileId)!;
  const profiles = new OverlayMap(network.profiles);
  const zones = new OverlayMap(network.zones);
  const { id, zoneId } = profile;
  if (!profiles.has(id)) profiles.set(id, { ...profile, ...PROFILE_DEFAULTS });
  if (!zones.has(zoneId)) zones.set(zoneId, { id: zoneId, name: "", ...ZONE_DEFAULTS });
  return { ...final, network: { ...network, accessPoints, rootPasswords, profiles, zones } };
}

function pushesIn(events: RecordedEvent[]): Push[] {
  const pushes: Push[] = [];
  for (const event of events) {
    const last = pushes.at(-1);
    if (event.type === "ConfigurationSent") {
      pushes.push({ sent: event, values: leavesOf(configOf(event)) });
    } else if (last && isOfType(event, PUSH_ANSWERS)) last.answer = event;
  }
  return pushes;
}

/** Of the latest pushes that all carry this value, the first that was applied, or else the last. */
function pushOf(pushes: Push[], path: string, value: unknown): Push | undefined {
  const start = pushes.findLastIndex(({ values }) => !sameContent(values.get(path), value)) + 1;
  const run = pushes.slice(start);
  return run.find(isApplied) ?? run.at(-1);
}

/**
 * Traces each value of an AP's configuration. It replays twice: as things happened, and as if the
 * AP had always been as it is, which finds the edit of a WLAN that it joined later.
 */
export async function why(
  store: EventStore,
  search: HistorySearch,
  { serial, until, path = "" }: { serial: string; until: Position; path?: string },
): Promise<Why> {
  const events = await eventsFor(store, serial, until);
  const inputs = events.filter((event) =>
    event.type === "ConfigurationSent" || !isOfType(event, PUSH_EVENTS)
  );
  const { blame: arrived, models: final } = blameOver(inputs, serial, (models) => models);
  found(final.network.accessPoints, serial, "access point");
  const { blame: set } = blameOver(inputs, serial, (models) => alwaysAs(final, models, serial));

  const pushes = pushesIn(events);
  const running = pushes.findLast(isApplied);
  const named = new Map<string, RecordedEvent>();
  const idOf = (event?: RecordedEvent): string | null =>
    event ? named.set(event.id, event) && event.id : null;
  const wanted = [...arrived.values].filter(([at]) =>
    at.toLowerCase().includes(path.toLowerCase())
  );
  if (path && wanted.length === 0) {
    throw new Refusal("not-found", `No value of this AP's configuration is at ${quoted(path)}`);
  }
  const values = wanted.map(([path, value]): Why["values"][number] => {
    const arrival = arrived.causes.get(path)!;
    const edit = set.causes.get(path);
    const causes = edit && edit.position < arrival.position ? [edit] : [];
    const push = pushOf(pushes, path, value);
    const rejected = push?.answer?.type === "ConfigurationRejected";
    return {
      path,
      value: masked(value),
      running: masked(running?.values.get(path) ?? null),
      status: !push ? "waiting" : isApplied(push) ? "applied" : rejected ? "rejected" : "sent",
      causes: [...causes, arrival].map((event) => idOf(event)!),
      push: idOf(push?.sent),
      answer: idOf(push?.answer),
    };
  });
  const entries = await search.viewsOf([...named.values()]);
  return { values, entries: Object.fromEntries(entries.map((entry) => [entry.id, entry])) };
}
