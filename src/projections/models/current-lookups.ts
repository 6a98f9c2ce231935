import { type Lookups, lookupsOf } from "../../domain/network/lookups.ts";
import { NETWORK_STREAM } from "../../domain/streams.ts";
import type { Models } from "./models.ts";

const kept = new WeakMap<Models["network"], { revision: number | undefined; lookups: Lookups }>();

/** Indexing takes time in proportion to the fleet, so it is done once for each change. */
export function currentLookups({ network, revisions }: Models): Lookups {
  const revision = revisions.get(NETWORK_STREAM);
  const last = kept.get(network);
  if (!last || last.revision !== revision) {
    kept.set(network, { revision, lookups: lookupsOf(network) });
  }
  return kept.get(network)!.lookups;
}
