import { z } from "zod";
import { found, Refusal } from "../../domain/errors.ts";
import { Actor } from "../../domain/event.ts";
import { accessPointState } from "../../projections/models.ts";
import { subjectToken } from "../ports/bus.ts";
import type { Cancel } from "../ports/clock.ts";
import type { Services } from "../services.ts";
import type { ApSessions } from "./ap-sessions.ts";

const Request = z.object({ serial: z.string(), actor: Actor });

function subject(node: string): string {
  return `airledger.nodes.${subjectToken(node)}.reconnect`;
}

/** Asks the node that holds an AP to hang up. The AP dials again by itself. */
export async function requestReconnect(
  { ledger: { models }, bus }: Services,
  serial: string,
  actor: Actor,
): Promise<void> {
  found(models.network.accessPoints, serial, "access point");
  const { session } = accessPointState(models, serial);
  const dropped = session &&
    await bus.request(subject(session.node), { serial, actor }, { timeoutMs: 5_000 });
  if (!dropped) throw new Refusal("conflict", `Access point ${serial} is offline`);
}

export function answerReconnects({ bus, node }: Services, sessions: ApSessions): Cancel {
  return bus.respond(subject(node), (message) => {
    const { serial, actor } = Request.parse(message);
    const session = sessions.current(serial);
    session?.drop("An operator asked for a reconnect", actor);
    return session !== undefined;
  });
}
