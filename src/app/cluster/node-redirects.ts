import { isOfType } from "../../domain/catalogue.ts";
import { messageOf } from "../../domain/shared/errors.ts";
import type { RecordedEvent } from "../../domain/shared/event.ts";
import type { Move } from "../../domain/nodes/events.ts";
import { endpoints } from "../../domain/nodes/state.ts";
import { trustBundle } from "../../domain/pki/state.ts";
import { NODES_STREAM, serialOf } from "../../domain/streams.ts";
import { pendingMove } from "../../projections/nodes/assignments.ts";
import type { ApSession } from "../link/ap-session.ts";
import type { ApSessions } from "../link/ap-sessions.ts";
import type { Origin } from "../runtime/origin.ts";
import type { ApRequest } from "../ports/ap-link.ts";
import { type Services, systemOrigin } from "../runtime/services.ts";
import type { Reactor } from "../runtime/reactor.ts";
import { Reconciler } from "../runtime/reconciler.ts";

const REPLY_TIMEOUT_MS = 30_000;

/** Why the AP did not do it, or null. An AP that hangs up first may well be on its way. */
function failureOf(session: ApSession, request: ApRequest): Promise<string | null> {
  return session.requests.askUnlessGone(request, REPLY_TIMEOUT_MS).then(
    (reply) => reply?.error ? reply.text.trim() || `The AP answered error ${reply.error}` : null,
    messageOf,
  );
}

/** Tells this node's APs where the nodes are and where to go. It never touches their Wi-Fi. */
export function nodeRedirects(services: Services, sessions: ApSessions): Reactor {
  const { ledger, log } = services;
  const { models } = ledger;
  const toldList = new WeakMap<ApSession, string>();
  const obeyed = new WeakMap<ApSession, Move>();

  function howToMove(session: ApSession, { to }: Move): ApRequest | "reconnect" {
    const [here, endpoint] = [services.node, to].map((name) => models.nodes.members.get(name)!);
    // Behind one shared address, only the load balancer can choose the node.
    if (here!.host === endpoint!.host && here!.port === endpoint!.port) return "reconnect";
    if (session.hasAgent) return listFor(session);
    return { kind: "move", endpoint: endpoint!, authority: trustBundle(models.pki) };
  }

  function listFor({ serial }: ApSession): ApRequest {
    const intendedNode = pendingMove(models, serial)?.to ?? null;
    return { kind: "endpoints", endpoints: endpoints(models.nodes), intendedNode };
  }

  async function moveAccessPoint(session: ApSession, move: Move, origin: Origin): Promise<void> {
    const { serial, to } = move;
    const how = howToMove(session, move);
    const by = how === "reconnect" ? how : session.hasAgent ? "agent" : "script";
    await ledger.accessPoint(serial, { type: "StartMove", to, by }, origin);
    obeyed.set(session, move);
    if (how === "reconnect") return session.drop(`Moving to node ${to}`);
    const reason = await failureOf(session, how);
    if (reason) await ledger.accessPoint(serial, { type: "FailMove", to, reason }, origin);
  }

  async function tellList(session: ApSession): Promise<void> {
    const request = listFor(session);
    if (toldList.get(session) === JSON.stringify(request)) return;
    toldList.set(session, JSON.stringify(request));
    const reason = await failureOf(session, request);
    if (reason) {
      log.warn("An AP did not take the endpoint list", { serial: session.serial, reason });
    }
  }

  const reconciler = new Reconciler("steering", services, async (serial, cause) => {
    const session = sessions.current(serial);
    if (!session) return;
    const move = pendingMove(models, serial);
    if (move?.sessionId === session.id && obeyed.get(session) !== move) {
      await moveAccessPoint(session, move, systemOrigin(services, cause));
    } else if (session.hasAgent) await tellList(session);
    else toldList.delete(session);
  });

  function onEvent(event: RecordedEvent): void {
    if (event.type === "AgentRemoved") reconciler.check(serialOf(event)!);
    if (event.stream !== NODES_STREAM) return;
    const serials = isOfType(event, ["MovesOrdered"])
      ? event.data.moves.map(({ serial }) => serial)
      : sessions.serials();
    for (const serial of serials) reconciler.check(serial, event);
  }

  sessions.agentListeners.add((serial) => reconciler.check(serial));
  return { onEvent, stop: () => reconciler.stop() };
}
