// Invents the last day, so that the demo's graphs are full at once. It writes what reports would.
import { KpiLog } from "../../app/kpis/kpi-log.ts";
import { type Services, systemOrigin } from "../../app/runtime/services.ts";
import { roundOf } from "../../domain/agent/pings.ts";
import { readAgentReport } from "../../domain/agent/report.ts";
import type { NewEvent } from "../../domain/shared/event.ts";
import { readReport } from "../../domain/kpis/report.ts";
import { nextSample, type Sample } from "../../domain/kpis/sample.ts";
import { sessionChanges } from "../../domain/kpis/sessions.ts";
import { RAW } from "../../domain/kpis/tiers.ts";
import { DAY, HOUR, MINUTE } from "../../domain/shared/durations.ts";
import { clientsStream, FLEET, kpiStream, pingsStream } from "../../domain/streams.ts";
import { agentSettings } from "../../projections/expected-state/agent-settings.ts";
import { intentFor } from "../../projections/expected-state/intent.ts";
import { accessPointState } from "../../projections/models/models.ts";
import type { Crowd } from "../../simulator/crowd.ts";
import { inventedPings } from "../../simulator/simulated-agent.ts";
import type { SimulatedAp } from "../../simulator/simulated-ap.ts";
import { stateReport } from "../../simulator/state-report.ts";

const BATCH = 100;

/** A chart of three hours draws each sample; a longer one draws quarters of an hour. */
function stepAt(age: number): number {
  return age > 3 * HOUR ? 15 * MINUTE : 3 * MINUTE;
}

export async function inventLastDay(
  services: Services,
  fleet: SimulatedAp[],
  crowd: Crowd,
): Promise<void> {
  const { ledger, store, clock } = services;
  const { models } = ledger;
  const log = new KpiLog(services);
  const origin = systemOrigin(services);
  if (await log.lastSample(fleet[0]!.serial)) return;
  const streams = new Map<string, NewEvent[]>();
  const add = (stream: string, event: NewEvent): unknown =>
    streams.get(stream)?.push(event) ?? streams.set(stream, [event]);
  const samples = new Map<string, Sample>();

  function report(
    ap: SimulatedAp,
    index: number,
    now: number,
    uptimeSeconds: number,
  ): void {
    const { serial, files } = ap;
    const { zone, wlans } = intentFor(models.network, models.network.accessPoints.get(serial)!);
    const state = stateReport({
      serial,
      config: files.active,
      order: ap.bssOrder(),
      uptimeSeconds,
      now,
      ...crowd.around(index),
    });
    const before = samples.get(serial) ?? null;
    const sample = nextSample(
      before,
      readReport(state, accessPointState(models, serial).capabilities)!,
      {
        time: now,
        zoneId: zone.id,
        wlanIdOf: ({ ssid }) => wlans.find((wlan) => wlan.ssid === ssid)?.id ?? null,
      },
    );
    samples.set(serial, sample);
    add(kpiStream(RAW, serial), log.sampleEvent(sample, origin));
    for (const fact of sessionChanges(serial, before, sample)) {
      add(clientsStream(fact.data.mac), ledger.stamp(fact, origin));
    }
    const { testVlan, targets, underlay } = agentSettings(models, serial);
    const invented = inventedPings({ vlan: testVlan, targets, underlay, fault: null }, Math.random);
    const { pings } = readAgentReport({ version: "0".repeat(64), pings: invented })!;
    add(
      pingsStream(serial),
      ledger.stamp({ type: "PingsMeasured", data: roundOf(pings!, targets, now) }, origin),
    );
  }

  const start = clock.now() - DAY;
  const end = clock.now();
  for (let now = start, step = 0; now < end - MINUTE; now += step = stepAt(end - now)) {
    crowd.advance(step / 1000, now);
    fleet.forEach((accessPoint, index) =>
      report(accessPoint, index, now, (now - start) / 1000 + 60)
    );
  }
  await Promise.all([...streams].map(async ([stream, events]) => {
    while (events.length > 0) await store.append(stream, events.splice(0, BATCH), "any");
  }));
  for (const subject of [...fleet.map(({ serial }) => serial), FLEET]) {
    await log.close(subject, end - 5 * MINUTE);
  }
  crowd.restartAirtime();
}
