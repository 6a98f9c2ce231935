import { isOfType } from "../../domain/catalogue.ts";
import type { Command } from "../../domain/access-point/events.ts";
import type { RecordedEvent } from "../../domain/shared/event.ts";
import type { Leds } from "../../domain/network/model.ts";
import { scansStream, serialOf } from "../../domain/streams.ts";
import { accessPointState } from "../../projections/models/models.ts";
import type { ApSessions } from "../link/ap-sessions.ts";
import { type Attempt, blink, sendCommand } from "../link/send-command.ts";
import { causedBy, type Origin } from "../runtime/origin.ts";
import { type Services, systemOrigin } from "../runtime/services.ts";
import type { Reactor } from "../runtime/reactor.ts";
import { Reconciler } from "../runtime/reconciler.ts";

/** The next configuration would undo what the command did, unless it says the same. */
async function keepLeds({ ledger }: Services, request: RecordedEvent, leds: Leds): Promise<void> {
  const { accessPoints, profiles } = ledger.models.network;
  const accessPoint = accessPoints.get(serialOf(request)!);
  if (!accessPoint) return;
  const changes = { leds: profiles.get(accessPoint.profileId)?.leds === leds ? null : leds };
  const origin = causedBy(request, request.metadata.actor);
  await ledger.execute("network", {
    type: "ChangeAccessPoint",
    serial: accessPoint.serial,
    changes,
  }, origin);
}

async function forget({ ledger }: Services, serial: string, origin: Origin): Promise<void> {
  await ledger.accessPoint(serial, { type: "Release" }, origin);
  if (!ledger.models.network.accessPoints.has(serial)) return;
  await ledger.execute("network", { type: "DeleteAccessPoint", serial }, origin);
}

/**
 * Carries out the commands for this node's APs. They come through the log and not the bus, so each
 * is recorded before it is sent, and whoever can only publish on the bus can reboot nothing.
 */
export function commandRunner(services: Services, sessions: ApSessions): Reactor {
  const { ledger, clock } = services;
  const unrecorded = new Map<string, { request: RecordedEvent; attempt: Attempt }>();

  const recorder = new Reconciler("command-runner", services, async (id) => {
    const { request, attempt } = unrecorded.get(id)!;
    const serial = serialOf(request)!;
    const { command } = request.data as Command;
    const { outcome, reason, scan } = attempt;
    const origin = systemOrigin(services, request);
    if (scan) {
      const event = ledger.stamp({ type: "WifiScanRecorded", data: scan }, origin, id);
      await ledger.record(scansStream(serial), event);
    }
    if (outcome === "succeeded" && command.startsWith("leds-")) {
      await keepLeds(services, request, command === "leds-on" ? "on" : "off");
    }
    await ledger.accessPoint(
      serial,
      { type: "EndCommand", id, result: { outcome, reason } },
      origin,
    );
    if (outcome === "succeeded" && command === "release") {
      await forget(services, serial, causedBy(request, request.metadata.actor));
    }
    unrecorded.delete(id);
  });

  /** Applying a configuration restarts the AP's LED service. */
  function resumeBlink(serial: string): void {
    const { blinkUntil, openCommands } = accessPointState(ledger.models, serial);
    const seconds = blinkUntil ? Math.floor((Date.parse(blinkUntil) - clock.now()) / 1000) : 0;
    if (seconds <= 0 || openCommands.some(({ command }) => command.startsWith("leds-"))) return;
    const session = sessions.current(serial);
    if (session) blink(session, seconds);
  }

  function onEvent(request: RecordedEvent): void {
    if (request.type === "ConfigurationApplied") resumeBlink(serialOf(request)!);
    if (!isOfType(request, ["CommandRequested"])) return;
    const serial = serialOf(request)!;
    const command = request.data;
    const { session: shown, openCommands, identity } = accessPointState(ledger.models, serial);
    const session = sessions.current(serial);
    // Otherwise the end of the session that it was meant for ends the command too.
    if (!session || session.id !== shown?.id) return;
    if (!openCommands.some(({ id }) => id === command.id)) return;
    sendCommand(session, command, { adopted: identity.trusts !== null }).then((attempt) => {
      unrecorded.set(command.id, { request, attempt });
      recorder.check(command.id);
    });
  }

  return { onEvent, stop: () => recorder.stop() };
}
