import { MINUTE } from "../../domain/shared/durations.ts";
import { NETWORK_STREAM, serialOf } from "../../domain/streams.ts";
import { wantsAgent } from "../../projections/agent/presence.ts";
import { agentSettings } from "../../projections/expected-state/agent-settings.ts";
import { accessPointState } from "../../projections/models/models.ts";
import { hostsLines } from "../adoption/directions.ts";
import type { ApSession } from "../link/ap-session.ts";
import type { ApSessions } from "../link/ap-sessions.ts";
import { ask } from "../link/send-command.ts";
import type { Lan } from "../ports/lan.ts";
import type { Reactor } from "../runtime/reactor.ts";
import { Reconciler } from "../runtime/reconciler.ts";
import type { Services } from "../runtime/services.ts";

/** On every node: tells each agent its settings, once a connection and at each change. */
export function agentSettingsDelivery(
  services: Services,
  sessions: ApSessions,
  lan: Lan,
  version: string,
): Reactor {
  const { ledger: { models }, clock, log } = services;
  const told = new WeakMap<ApSession, string>();
  /** The same for every AP, and it takes DNS. */
  let hosts: { lines: Promise<string[]>; until: number } | undefined;

  const reconciler = new Reconciler("agent-briefing", services, async (serial) => {
    const session = sessions.current(serial);
    if (!session) return;
    if (session.agentHeardAt === null) return void told.delete(session);
    const approved = models.network.accessPoints.get(serial)?.approval === "approved";
    if (!approved || !wantsAgent(models, serial)) return;
    const { blinkUntil } = accessPointState(models, serial);
    if (!hosts || hosts.until <= clock.now()) {
      hosts = { lines: hostsLines(services, lan, null), until: clock.now() + 5 * MINUTE };
    }
    const settings = {
      wantedVersion: version,
      ...agentSettings(models, serial),
      hosts: await hosts.lines,
    };
    const content = JSON.stringify([settings, blinkUntil]);
    if (told.get(session) === content) return;
    const blinkMs = blinkUntil ? Date.parse(blinkUntil) - clock.now() : 0;
    const blinkSeconds = Math.max(0, Math.ceil(blinkMs / 1000));
    const { outcome, reason } = await ask(session, {
      kind: "agent-settings",
      settings,
      blinkSeconds,
    }, "");
    if (outcome === "succeeded") return void told.set(session, content);
    if (outcome === "interrupted") return;
    log.warn("An agent did not take its settings", { serial, reason });
    return clock.now() + 5 * MINUTE;
  });

  sessions.agentListeners.add((serial) => reconciler.check(serial));
  return {
    onEvent(event) {
      const readdressed = /^(NodeRegistered|NodeStarted|NodeRemoved|SettingsChanged)$/.test(
        event.type,
      );
      if (readdressed) hosts = undefined;
      const serial = serialOf(event);
      // An AP that joins a room may put it over the limit for the others.
      const widely = readdressed ||
        (event.stream === NETWORK_STREAM && (!serial || changesRoom(event)));
      for (const affected of widely ? sessions.serials() : serial ? [serial] : []) {
        if (sessions.current(affected)?.hasAgent || event.type === "AgentRemoved") {
          reconciler.check(affected);
        }
      }
    },
    stop: () => reconciler.stop(),
  };
}

function changesRoom({ type, data }: { type: string; data: unknown }): boolean {
  const { roomId, changes } = data as { roomId?: string | null; changes?: object };
  return type === "AccessPointDeleted" || Boolean(roomId) || "roomId" in (changes ?? {});
}
