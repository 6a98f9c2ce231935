import { doubled } from "../../domain/shared/backoff.ts";
import type { AgentEvent } from "../../domain/access-point/agent.ts";
import { DAY, MINUTE } from "../../domain/shared/durations.ts";
import { hostNames } from "../../domain/nodes/state.ts";
import { serialOf } from "../../domain/streams.ts";
import { wantsAgent } from "../../projections/agent/presence.ts";
import { accessPointState } from "../../projections/models/models.ts";
import type { ApSession } from "../link/ap-session.ts";
import type { ApSessions } from "../link/ap-sessions.ts";
import { runTask } from "../link/send-command.ts";
import type { Origin } from "../runtime/origin.ts";
import { isBusy } from "../access-point/push-configuration.ts";
import type { Reactor } from "../runtime/reactor.ts";
import { Reconciler } from "../runtime/reconciler.ts";
import { type Services, systemOrigin } from "../runtime/services.ts";

const AT_ONCE = 16;
/** A running agent reports within a second of connecting, and then every 5 minutes. */
const FIRST_REPORT_MS = 2 * MINUTE;
/** For one that adoption has just put there. */
const NEW_AGENT_MS = 5_000;
const SILENCE_MS = 16 * MINUTE;
const FIRST_RETRY_MS = 5 * MINUTE;

/** On every node: installs the agent where it is wanted and not heard, and removes it where not. */
export function agentDelivery(services: Services, sessions: ApSessions, version: string): Reactor {
  const { ledger, clock } = services;
  const { models } = ledger;

  /** When the task is due, or null if the AP is as it should be. */
  function dueAt(session: ApSession, task: "install" | "remove"): number | null {
    const { agent: { running, tries }, session: shown, lastDisconnect } = accessPointState(
      models,
      session.serial,
    );
    const retryAt = tries?.task === task
      ? Date.parse(tries.time) + doubled(FIRST_RETRY_MS, tries.attempts - 1, DAY)
      : 0;
    if (task === "remove") return running || tries ? retryAt : null;
    // Somebody else's program answers to the agent's name.
    if (session.hasAgent && session.agentHeardAt === null) return null;
    // An AP that has been here before may have such a program.
    const patience = running || lastDisconnect ? FIRST_REPORT_MS : NEW_AGENT_MS;
    const heardBy = session.agentHeardAt === null
      ? Date.parse(shown!.since) + patience
      : session.agentHeardAt + SILENCE_MS;
    return Math.max(retryAt, heardBy);
  }

  async function carryOut(
    session: ApSession,
    task: "install" | "remove",
    origin: Origin,
  ): Promise<void> {
    const note = (news: AgentEvent) =>
      ledger.accessPoint(session.serial, { type: "NoteAgent", news }, origin);
    await note({ type: "AgentTaskStarted", data: { task } });
    const { outcome, reason } = await runTask(
      session,
      task === "install"
        ? { step: "agent", agentVersion: version, names: hostNames(models.nodes) }
        : { step: "remove-agent" },
    );
    if (outcome === "interrupted") return;
    if (outcome !== "succeeded") await note({ type: "AgentTaskFailed", data: { reason } });
    else if (task === "remove") {
      [session.hasAgent, session.agentHeardAt] = [false, null];
      await note({ type: "AgentRemoved", data: {} });
    }
  }

  const reconciler = new Reconciler("agent-delivery", services, async (serial, cause) => {
    const session = sessions.current(serial);
    const { session: shown } = accessPointState(models, serial);
    if (!session || session.id !== shown?.id || session.peer.gateway) return;
    if (models.network.accessPoints.get(serial)?.approval !== "approved") return;
    const task = wantsAgent(models, serial) ? "install" : "remove";
    const due = dueAt(session, task);
    if (due === null || due > clock.now()) return due ?? undefined;
    if (isBusy(services, serial)) return;
    await carryOut(session, task, systemOrigin(services, cause));
  }, AT_ONCE);

  return {
    onEvent(event) {
      const serial = serialOf(event);
      const affected = serial
        ? [serial]
        : event.type === "ProfileChanged"
        ? sessions.serials()
        : [];
      for (const serial of affected) if (sessions.current(serial)) reconciler.check(serial, event);
    },
    stop: () => reconciler.stop(),
  };
}
