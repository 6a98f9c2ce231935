import type { PingResult, PingRound } from "../../domain/agent/pings.ts";
import { Columns, type Row } from "./columns.ts";

/** `rtt` pools every reply; `loss` and `jitter` have one value a round. */
export const PING = new Columns({ rtt: 1_000, jitter: 1_000, loss: 1_000 }, [
  "rounds",
  "failedRounds",
  "sent",
  "received",
]);

/** No host name has a bracket. */
export const UNDERLAY = "(underlay)";

function rowOf({ rtts, jitter, loss, success, sent, received }: PingResult): Row {
  const figures = PING.empty();
  for (const rtt of rtts) PING.observe(figures, "rtt", rtt);
  PING.observe(figures, "jitter", jitter);
  PING.observe(figures, "loss", loss);
  PING.add(figures, "rounds", 1);
  PING.add(figures, "failedRounds", success ? 0 : 1);
  PING.add(figures, "sent", sent);
  PING.add(figures, "received", received);
  return { figures };
}

/** By target. */
export function pingRows({ clientExperience, underlay }: PingRound): [string, Row][] {
  const results = [
    ...clientExperience?.targets ?? [],
    ...underlay ? [{ target: UNDERLAY, ...underlay }] : [],
  ];
  return results.map((result) => [result.target, rowOf(result)]);
}
