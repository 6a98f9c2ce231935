import type { HistoryTools } from "../adapters/http/routes/history.ts";
import { Signer } from "../app/audit/signer.ts";
import { Past } from "../app/history/past.ts";
import { Replays } from "../app/history/replays.ts";
import { HistorySearch } from "../app/history/search.ts";
import type { HistoryIndex } from "../app/ports/history-index.ts";
import type { Services } from "../app/runtime/services.ts";
import type { Feature } from "./feature.ts";

/** So that a backlog of checkpoints does not hold up a stop. */
const LAST_SIGNING_MS = 2_000;

/** Wires the search, the past and the signing. The last thing that a node does is to sign. */
export async function startHistory(
  services: Services,
  index: HistoryIndex,
  owned: AsyncDisposableStack,
): Promise<HistoryTools & Feature> {
  const signer = new Signer(services, index);
  const replays = new Replays();
  const past = new Past(services, index, replays);
  await signer.ensureKey();
  owned.defer(() => {
    past.stop();
    return signer.tryCheckpoint(AbortSignal.timeout(LAST_SIGNING_MS));
  });
  return {
    signer,
    replays,
    past,
    search: new HistorySearch(services, index),
    startUnderLease: () => [signer.upkeep()],
  };
}
