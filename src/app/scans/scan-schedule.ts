import { messageOf } from "../../domain/shared/errors.ts";
import type { RecordedEvent } from "../../domain/shared/event.ts";
import { nextScanTime } from "../../domain/scans/schedule.ts";
import { scansStream, serialOf } from "../../domain/streams.ts";
import { zoneOf } from "../../projections/expected-state/intent.ts";
import { whyReadOnly } from "../../projections/gateways/membership.ts";
import type { ApSession } from "../link/ap-session.ts";
import type { ApSessions } from "../link/ap-sessions.ts";
import { scan } from "../link/send-command.ts";
import { type Services, systemOrigin } from "../runtime/services.ts";
import type { Reactor } from "../runtime/reactor.ts";
import { Reconciler } from "../runtime/reconciler.ts";

const CONCERNS_ONE = ["AccessPointConnected", "AccessPointApproved", "AccessPointChanged"];
const CONCERNS_ALL = ["ZoneChanged", "ProfileChanged"];

/** Has this node's APs scan as often as their zones say. A turn missed while offline is skipped. */
export function scanSchedule(services: Services, sessions: ApSessions): Reactor {
  const { ledger, clock, log } = services;
  const { network } = ledger.models;
  const turns = new WeakMap<ApSession, { minutes: number; time: number }>();
  const running = new Set<Promise<void>>();

  async function scanAndRecord(session: ApSession): Promise<void> {
    const { serial } = session;
    const data = (await scan(session, null)).scan!;
    const event = ledger.stamp({ type: "WifiScanRecorded", data }, systemOrigin(services));
    await ledger.record(scansStream(serial), event).catch((error: unknown) => {
      log.warn("Could not record a scheduled scan", { serial, error: messageOf(error) });
    });
  }

  function scanIfDue(serial: string): number | undefined {
    const session = sessions.current(serial);
    const accessPoint = network.accessPoints.get(serial);
    if (!session || accessPoint?.approval !== "approved") return;
    const minutes = zoneOf(network, accessPoint).scanIntervalMinutes;
    const turn = turns.get(session);
    turns.delete(session);
    if (minutes === null) return;
    if (
      turn?.minutes === minutes && turn.time <= clock.now() && !whyReadOnly(ledger.models, serial)
    ) {
      // Not awaited: a scan takes long, and would hold up other APs' turns.
      const run = scanAndRecord(session).finally(() => running.delete(run));
      running.add(run);
    }
    const time = nextScanTime(serial, minutes, clock.now());
    turns.set(session, { minutes, time });
    return time;
  }

  const reconciler = new Reconciler(
    "scan-schedule",
    services,
    (serial) => Promise.resolve(scanIfDue(serial)),
  );

  return {
    onEvent(event: RecordedEvent): void {
      if (CONCERNS_ONE.includes(event.type)) reconciler.check(serialOf(event)!);
      if (!CONCERNS_ALL.includes(event.type)) return;
      for (const serial of sessions.serials()) reconciler.check(serial);
    },
    async stop() {
      await reconciler.stop();
      await Promise.all(running);
    },
  };
}
