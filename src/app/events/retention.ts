import type { RecordedEvent } from "../../domain/shared/event.ts";
import { settingsOf } from "../../domain/network/state.ts";
import {
  categoryOf,
  HEARTBEATS_STREAM,
  messagesStream,
  REFUSALS_STREAM,
  SCANS_CATEGORY,
  scansStream,
  serialOf,
} from "../../domain/streams.ts";
import type { Services } from "../runtime/services.ts";
import type { Reactor } from "../runtime/reactor.ts";
import { Reconciler } from "../runtime/reconciler.ts";

const DAY_SECONDS = 86_400;
const FIXED_DAYS: Record<string, number> = { [REFUSALS_STREAM]: 30, [HEARTBEATS_STREAM]: 1 };

/** Under the lease: keeps the maximum age of each expiring stream as the settings say. */
export function retention(services: Services): Reactor {
  const { network } = services.ledger.models;
  const reconciler = new Reconciler("retention", services, (stream) => {
    const { messageRetentionDays, scanRetentionDays } = settingsOf(network);
    const days = FIXED_DAYS[stream] ??
      (categoryOf(stream) === SCANS_CATEGORY ? scanRetentionDays : messageRetentionDays);
    return services.store.setMaxAge(stream, days === null ? null : days * DAY_SECONDS);
  });

  function checkAccessPoint(serial: string): void {
    reconciler.check(messagesStream(serial));
    reconciler.check(scansStream(serial));
  }

  function checkEveryAccessPoint(): void {
    for (const serial of [...network.accessPoints.keys(), ...network.deletedAccessPoints.keys()]) {
      checkAccessPoint(serial);
    }
  }

  function onEvent(event: RecordedEvent): void {
    if (event.type === "SettingsChanged") checkEveryAccessPoint();
    if (event.type === "AccessPointAdded") checkAccessPoint(serialOf(event)!);
  }

  for (const stream in FIXED_DAYS) reconciler.check(stream);
  checkEveryAccessPoint();
  return { onEvent, stop: () => reconciler.stop() };
}
