import { z } from "zod";
import { found, Refusal } from "../../domain/shared/errors.ts";
import { Actor } from "../../domain/shared/event.ts";
import type { NodeRun } from "../../domain/nodes/state.ts";
import { requireDirect, requireWritable } from "../../projections/gateways/membership.ts";
import { accessPointState, type Models } from "../../projections/models/models.ts";
import type { ApSession } from "../link/ap-session.ts";
import type { ApSessions } from "../link/ap-sessions.ts";
import type { Cancel } from "../ports/clock.ts";
import type { Services } from "../runtime/services.ts";
import { nodeSubject } from "./subjects.ts";

const PING_TIMEOUT_MS = 10_000;
/** Longer than any command, so that its own failure is the one reported. */
const BUS_TIMEOUT_MS = PING_TIMEOUT_MS + 2_000;

export const Pong = z.object({
  node: z.string().describe("The node that holds the AP"),
  roundTripMs: z.int().describe("From that node to the AP and back, with the reply stored"),
}).meta({ id: "Pong" });

/** What the node that holds an AP can be asked to do with it. */
const COMMANDS = {
  reconnect(session: ApSession, actor: Actor): null {
    session.drop("An operator asked for a reconnect", actor);
    return null;
  },
  async ping(
    session: ApSession,
    _: Actor,
    { node, clock }: Services,
  ): Promise<z.infer<typeof Pong>> {
    const sentAt = clock.now();
    await session.requests.ask({ kind: "ping" }, PING_TIMEOUT_MS);
    return { node, roundTripMs: clock.now() - sentAt };
  },
};

type CommandName = keyof typeof COMMANDS;

const Request = z.object({
  command: z.enum(Object.keys(COMMANDS) as CommandName[]),
  serial: z.string(),
  actor: Actor,
});
type Request = z.infer<typeof Request>;

function offline(serial: string): Refusal {
  return new Refusal("conflict", `Access point ${serial} is offline`);
}

/** The session of a listed AP that is online, or a refusal. */
export function sessionOf(models: Models, serial: string): { id: string; node: string } {
  found(models.network.accessPoints, serial, "access point");
  const { session } = accessPointState(models, serial);
  if (!session) throw offline(serial);
  return session;
}

/** Takes a command to the node that holds its AP, and brings the reply back. */
export class ApCommands {
  readonly stop: Cancel;

  constructor(
    private readonly services: Services,
    private readonly sessions: ApSessions,
    run: NodeRun,
  ) {
    const subject = nodeSubject(run.instance, "command");
    this.stop = services.bus.respond(subject, (request) => this.#execute(Request.parse(request)));
  }

  async send(request: Request): Promise<unknown> {
    const { ledger: { models }, bus, node } = this.services;
    if (request.command === "reconnect") requireDirect(models, request.serial, "A reconnect");
    else requireWritable(models, request.serial);
    const holder = models.nodes.members.get(sessionOf(models, request.serial).node);
    if (holder?.status !== "up") throw offline(request.serial);
    if (holder.name === node) return await this.#execute(request);
    return await bus
      .request(nodeSubject(holder.instance, "command"), request, { timeoutMs: BUS_TIMEOUT_MS })
      .catch((error: Refusal) => {
        if (error.kind !== "unavailable") throw error;
        const cause = error.message.replace(/ on airledger\.\S+/, " there");
        throw new Refusal("unavailable", `The AP is on node ${holder.name}. ${cause}`);
      });
  }

  #execute({ command, serial, actor }: Request): unknown {
    const session = this.sessions.current(serial);
    if (!session) throw offline(serial);
    return COMMANDS[command](session, actor, this.services);
  }
}
