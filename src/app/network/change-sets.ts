import { InvalidInput, Refusal } from "../../domain/shared/errors.ts";
import { forEachEdit, RefusedEdits, rehearse } from "../../domain/network/change-set.ts";
import { type ResolvedChange, resolveNames } from "../../domain/network/changes.ts";
import type { NetworkEdit } from "../../domain/network/commands.ts";
import type { NetworkEvent } from "../../domain/network/events.ts";
import { lookupsOf } from "../../domain/network/lookups.ts";
import type { NetworkState } from "../../domain/network/state.ts";
import type { Plan } from "../../domain/site/site-plan.ts";
import { networkEtag, requireMatch } from "../../projections/network/etags.ts";
import { storedBytes } from "../runtime/append-limits.ts";
import type { Origin } from "../runtime/origin.ts";
import { MAX_APPEND_BYTES } from "../ports/event-store.ts";
import { newId } from "../runtime/random.ts";
import type { Services } from "../runtime/services.ts";
import { currentEtag, toEdit } from "./edits.ts";

/** Leaves room for the event that heads a set. */
const MAX_SET_BYTES = MAX_APPEND_BYTES - 4_096;

function requireFresh(network: NetworkState, changes: ResolvedChange[]): void {
  const lookups = lookupsOf(network);
  forEachEdit(changes, (change) => {
    if (!("ifMatch" in change) || change.ifMatch === undefined) return;
    requireMatch(change.ifMatch, currentEtag(network, change, lookups), "It");
  });
}

/** One edit of one thing. */
export async function applyChange(
  services: Services,
  change: ResolvedChange,
  origin: Origin,
): Promise<void> {
  const { ledger } = services;
  const edit = await toEdit(services, change);
  await ledger.execute(
    "network",
    edit,
    origin,
    () => requireFresh(ledger.models.network, [change]),
  );
}

export interface ChangeSetOptions<Report> {
  dryRun: boolean;
  /** The network's ETag, as a preview gave it. */
  ifMatch: string | undefined;
  comment: string | null;
  /** The change that it takes back. */
  reverts?: string;
  /** Allows a set that exceeds one append to go in as several. */
  inBatches: boolean;
  mayChangeSettings: boolean;
  /** Called before anything is applied. `after` is valid only during the call. */
  report(events: NetworkEvent[], after: NetworkState): Report;
}

/** Runs a step whose faults are counted from these edits, and says where each one was written. */
async function locating<Result>(
  plan: Pick<Plan, "locate">,
  indexes: number[] | null,
  step: () => Result | Promise<Result>,
): Promise<Result> {
  try {
    return await step();
  } catch (error) {
    if (!(error instanceof RefusedEdits)) throw error;
    const faults = error.faults.map(({ index, refusal: { message, details } }) => ({
      field: plan.locate(indexes?.[index] ?? index, details.field),
      message,
    }));
    throw new InvalidInput(faults, error.kind === "not-found" ? "invalid" : error.kind);
  }
}

/** The indexes of the edits that change something, in groups that each fit one append. */
function batchesOf({ ledger }: Services, events: NetworkEvent[][], origin: Origin): number[][] {
  const batches: number[][] = [];
  let bytes = Infinity;
  events.forEach((caused, index) => {
    if (caused.length === 0) return;
    const size = caused.reduce((sum, event) => sum + storedBytes(ledger.stamp(event, origin)), 0);
    if (bytes + size > MAX_SET_BYTES) {
      batches.push([]);
      bytes = 0;
    }
    batches.at(-1)!.push(index);
    bytes += size;
  });
  return batches;
}

function tooLarge(batches: number[][]): Refusal {
  return new Refusal(
    "too-large",
    `These ${batches.flat().length} changes exceed one append of 1 MiB, which holds about ` +
      `${batches[0]!.length} of them. Split them, or allow ${batches.length} appends with ` +
      "inBatches (--in-batches)",
  );
}

/** Checks the whole plan, and unless it is a dry run applies it. A fault anywhere applies none. */
export async function submitPlan<Report>(
  services: Services,
  plan: Plan,
  options: ChangeSetOptions<Report>,
  origin: Origin,
): Promise<Report> {
  const { models } = services.ledger;
  requireMatch(options.ifMatch, networkEtag(models), "The network");
  const resolve = () => resolveNames(models.network, plan.changes, newId);
  const changes = await locating(plan, null, resolve);
  const edits: NetworkEdit[] = [];
  for (const change of changes) edits.push(await toEdit(services, change));
  return submitEdits(services, { edits, changes, locate: plan.locate }, options, origin);
}

/** `changes`, if given, are what the edits were made from, each with the ETag that it expects. */
export async function submitEdits<Report>(
  services: Services,
  plan: Pick<Plan, "locate"> & { edits: NetworkEdit[]; changes?: ResolvedChange[] },
  options: ChangeSetOptions<Report>,
  origin: Origin,
): Promise<Report> {
  const { ledger } = services;
  const { edits, changes = [] } = plan;
  const { models } = ledger;
  const requireBasis = (): void =>
    requireMatch(options.ifMatch, networkEtag(models), "The network");
  requireBasis();
  const editsAt = (indexes: number[]): NetworkEdit[] => indexes.map((index) => edits[index]!);

  const { batches, report } = await locating(plan, null, () => {
    requireFresh(models.network, changes);
    const { events, after } = rehearse(models.network, edits);
    const all = events.flat();
    if (!options.mayChangeSettings && all.some(({ type }) => type === "SettingsChanged")) {
      throw new Refusal("forbidden", "This changes the settings, which needs an administrator");
    }
    const batches = batchesOf(services, events, origin);
    if (batches.length > 1 && !options.inBatches) throw tooLarge(batches);
    return { batches, report: options.report(all, after) };
  });
  if (batches.length > 1) {
    let state = models.network;
    for (const batch of batches) {
      state = (await locating(plan, batch, () => rehearse(state, editsAt(batch)))).after;
    }
  }
  if (options.dryRun) return report;

  for (const [done, batch] of batches.entries()) {
    const command = {
      type: "ApplyChangeSet",
      edits: editsAt(batch),
      comment: options.comment,
      reverts: options.reverts,
    } as const;
    const guard = (): void => {
      if (done === 0) requireBasis();
      requireFresh(models.network, batch.flatMap((index) => changes[index] ?? []));
    };
    await locating(plan, batch, () => ledger.execute("network", command, origin, guard)).catch(
      (error) => {
        if (done === 0 || !(error instanceof Refusal)) throw error;
        const progress = `${done} of ${batches.length} batches are applied, and then it failed`;
        throw new Refusal(error.kind, `${progress}: ${error.message}`);
      },
    );
  }
  return report;
}
