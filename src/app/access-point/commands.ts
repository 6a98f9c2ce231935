import { z } from "zod";
import { Command, type CommandName, CommandOutcome } from "../../domain/access-point/events.ts";
import { found, Refusal } from "../../domain/shared/errors.ts";
import { isoTime, type NewEvent } from "../../domain/shared/event.ts";
import { requireEverListed } from "../../domain/network/state.ts";
import { quoted } from "../../domain/shared/text.ts";
import { requireDirect, requireWritable } from "../../projections/gateways/membership.ts";
import { accessPointState } from "../../projections/models/models.ts";
import { findEvents } from "../events/event-queries.ts";
import type { Origin } from "../runtime/origin.ts";
import { newId } from "../runtime/random.ts";
import type { Services } from "../runtime/services.ts";

/** How far back a command is looked for by its id. */
const MAX_SEARCHED = 1_000;

export const CommandView = Command.extend({
  serial: z.string(),
  outcome: z.enum(["pending", ...CommandOutcome.shape.outcome.options]),
  reason: z.string(),
  endedAt: z.iso.datetime().nullable(),
}).meta({ id: "Command" });
export type CommandView = z.infer<typeof CommandView>;

function pending(serial: string, command: Command): CommandView {
  return { serial, ...command, outcome: "pending", reason: "Waiting for the AP", endedAt: null };
}

function ended(serial: string, { data, metadata }: NewEvent): CommandView {
  return { serial, ...data as Command & CommandOutcome, endedAt: metadata.time };
}

/** A command for an offline AP is recorded as such, and then refused. */
export async function requestCommand(
  { ledger, clock }: Services,
  serial: string,
  { command: name, keepController = null }: {
    command: CommandName;
    keepController?: boolean | null;
  },
  origin: Origin,
): Promise<CommandView> {
  found(ledger.models.network.accessPoints, serial, "access point");
  if (name === "release") requireDirect(ledger.models, serial, "Release");
  requireWritable(ledger.models, serial);
  const command: Command = {
    id: newId(),
    command: name,
    keepController,
    requestedAt: isoTime(clock.now()),
    requestedBy: origin.actor,
  };
  const events = await ledger.accessPoint(serial, { type: "RequestCommand", command }, origin);
  if (events.every(({ type }) => type !== "CommandEnded")) return pending(serial, command);
  throw new Refusal("conflict", `Access point ${serial} is offline`);
}

/** Those under way, and then those that have ended, newest first. History outlives deletion. */
export async function listCommands(
  { ledger: { models }, store }: Services,
  serial: string,
  page: { limit: number; cursor?: string },
): Promise<{ items: CommandView[]; next: string | null }> {
  requireEverListed(models.network, serial);
  // Read first, so that a command which ends meanwhile is found twice and not missed.
  const open = page.cursor ? [] : accessPointState(models, serial).openCommands.toReversed();
  const { items, next } = await findEvents(store, {
    ...page,
    serial,
    type: "CommandEnded",
    order: "desc",
  });
  const done = items.map((event) => ended(serial, event));
  const waiting = open.filter(({ id }) => done.every((command) => command.id !== id));
  return { items: [...waiting.map((command) => pending(serial, command)), ...done], next };
}

export async function findCommand(
  services: Services,
  serial: string,
  id: string,
): Promise<CommandView> {
  const { openCommands } = accessPointState(services.ledger.models, serial);
  const open = openCommands.find((command) => command.id === id);
  if (open) return pending(serial, open);
  const { items } = await listCommands(services, serial, { limit: MAX_SEARCHED });
  const command = items.find((command) => command.id === id);
  if (command) return command;
  throw new Refusal("not-found", `There is no command ${quoted(id)} among this AP's recent ones`);
}
