// A year of a large site, written straight into a stopped controller's log.
import { SqliteEventStore } from "../src/adapters/sqlite/sqlite-event-store.ts";
import { systemClock } from "../src/adapters/system/clock.ts";
import { jsonLogger } from "../src/adapters/system/json-logger.ts";
import { wholeStream } from "../src/app/runtime/log-reading.ts";
import { newOrigin, type Origin } from "../src/app/runtime/origin.ts";
import { newId } from "../src/app/runtime/random.ts";
import { readCapabilities } from "../src/domain/access-point/capabilities.ts";
import { currentVersion, type DomainEvent } from "../src/domain/catalogue.ts";
import { type Actor, isoTime } from "../src/domain/shared/event.ts";
import { DAY } from "../src/domain/shared/durations.ts";
import { ACCESS_POINT_DEFAULTS } from "../src/domain/network/defaults.ts";
import { accessPointStream, NETWORK_STREAM } from "../src/domain/streams.ts";
import { expectedConfig } from "../src/projections/expected-state/expected-config.ts";
import { createModels, project } from "../src/projections/models/models.ts";
import { BOARDS, greeting } from "../src/simulator/boards.ts";

export const SPAN_MS = 365 * DAY;
const APPENDS_AT_ONCE = 500;
/** Of the rounds in which every AP reconnects, so many come to each push to all. */
const ROUNDS_PER_PUSH = 8;
const PEOPLE = 20;

export const serialAt = (index: number): string => `02be${index.toString(16).padStart(8, "0")}`;

/** The log must hold one WLAN with a key. Its events start at `start`. */
export async function writeHistory(
  path: string,
  { events, accessPoints, start }: { events: number; accessPoints: number; start: number },
): Promise<void> {
  const store = new SqliteEventStore({
    path,
    clock: systemClock,
    log: jsonLogger("warn", console.error),
  });
  const models = createModels();
  for await (const event of wholeStream(store, NETWORK_STREAM)) project(models, event);
  const [wlan] = models.network.wlans.values();
  const appends: Promise<unknown>[] = [];
  let written = 0;

  async function write(stream: string, origin: Origin, ...facts: DomainEvent[]): Promise<void> {
    const time = isoTime(start + Math.floor(SPAN_MS * written / events));
    const stamped = facts.map((fact) => (
      { id: newId(), ...fact, metadata: { version: currentVersion(fact.type), time, ...origin } }
    ));
    for (const event of stamped) project(models, { ...event, stream, revision: 0, position: "" });
    written += facts.length;
    const waiting = appends.push(store.append(stream, stamped, "any"));
    if (waiting === APPENDS_AT_ONCE) await Promise.all(appends.splice(0));
  }
  const by = (kind: Actor["kind"], id: string): Origin => newOrigin({ kind, id });
  const person = (index: number): Origin => by("account", `person${index % PEOPLE}`);

  for (let round = 0; written < events; round++) {
    const edit = person(round);
    const pushes = round % ROUNDS_PER_PUSH === 0;
    const changes = { vlan: 2 + round };
    if (pushes) {
      await write(NETWORK_STREAM, edit, { type: "WlanChanged", data: { id: wlan!.id, changes } });
    }
    for (let index = 0; index < accessPoints && written < events; index++) {
      const serial = serialAt(index);
      const [stream, own] = [accessPointStream(serial), by("access-point", serial)];
      const hello = greeting(BOARDS[index % BOARDS.length]!, serial, 1, "socket") as Record<
        string,
        unknown
      >;
      if (round === 0) {
        const fields = {
          ...ACCESS_POINT_DEFAULTS,
          name: `Room ${index}`,
          profileId: wlan!.profileIds[0]!,
        };
        const radios = { "2G": { enabled: true }, "5G": { enabled: true } };
        await write(
          NETWORK_STREAM,
          person(index),
          {
            type: "AccessPointAdded",
            data: { serial, registrationId: newId(), autoApprovable: true, ...fields },
          },
          { type: "RootPasswordAssigned", data: { serial, password: wlan!.psk! } },
          { type: "AccessPointApproved", data: { serial, radios, automatic: false } },
        );
        await write(stream, own, {
          type: "CapabilitiesReported",
          data: readCapabilities(hello.capabilities)!,
        });
      }
      const sessionId = newId();
      const link = {
        sessionId,
        node: "localhost",
        address: "192.0.2.1",
        certificateFingerprint: "0".repeat(64),
      };
      const runs = { firmware: String(hello.firmware), uuid: null, cause: "socket" };
      await write(stream, own, { type: "AccessPointConnected", data: { ...link, ...runs } });
      if (pushes) {
        const [{ config, fingerprint }, uuid] = [expectedConfig(models, serial)!, 1e9 + round];
        const pushed = { ...edit, actor: { kind: "system", id: "localhost" } } as const;
        await write(stream, pushed, {
          type: "ConfigurationSent",
          data: { uuid, fingerprint, config },
        });
        await write(stream, own, {
          type: "ConfigurationApplied",
          data: { uuid, evidence: "reply", warnings: [] },
        });
      }
      await write(stream, own, {
        type: "AccessPointDisconnected",
        data: { sessionId, reason: "Closed" },
      });
    }
  }
  await Promise.all(appends);
  await store.close();
}
