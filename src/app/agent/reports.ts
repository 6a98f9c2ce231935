import { v5 } from "uuid";
import { isNews } from "../../domain/access-point/agent.ts";
import { type PingRound, roundOf } from "../../domain/agent/pings.ts";
import type { AgentReport } from "../../domain/agent/report.ts";
import type { NewEvent } from "../../domain/shared/event.ts";
import { pingsStream } from "../../domain/streams.ts";
import { agentSettings } from "../../projections/expected-state/agent-settings.ts";
import { accessPointState } from "../../projections/models/models.ts";
import { TimedStream, timeOf } from "../kpis/timed-stream.ts";
import { causedBy } from "../runtime/origin.ts";
import { RateLimiter } from "../runtime/rate-limiter.ts";
import type { Services } from "../runtime/services.ts";

/** Turns the agent's reports into events. Their frames are in the log whatever happens here. */
export class AgentReports {
  /** An AP must not fill a permanent stream, or a tier that outlives its frames. */
  readonly #changes: RateLimiter;
  readonly #rounds: RateLimiter;

  constructor(private readonly services: Services) {
    this.#changes = new RateLimiter(services.clock, { burst: 20, refillMs: 600_000 });
    this.#rounds = new RateLimiter(services.clock, { burst: 100, refillMs: 10_000 });
  }

  /** Gives the round of pings, if the report has one. */
  async take(serial: string, report: AgentReport, frame: NewEvent): Promise<PingRound | null> {
    const { ledger, store } = this.services;
    const { version, updateError, repairs, pings } = report;
    const origin = causedBy(frame, frame.metadata.actor);
    const news = { type: "AgentFoundRunning", data: { version, updateError, repairs } } as const;
    if (isNews(accessPointState(ledger.models, serial).agent, news) && this.#changes.take(serial)) {
      await ledger.accessPoint(serial, { type: "NoteAgent", news }, origin);
    }
    if (!pings || !ledger.models.network.accessPoints.has(serial)) return null;

    const newest = await new TimedStream(store, pingsStream(serial)).newest();
    const at = Math.max(Date.parse(frame.metadata.time), newest ? timeOf(newest) : 0);
    const round = roundOf(pings, agentSettings(ledger.models, serial).targets, at);
    if (!(round.clientExperience || round.underlay) || !this.#rounds.take(serial)) return null;
    // The same frame gives the same id, so a second try adds nothing.
    const event = ledger.stamp(
      { type: "PingsMeasured", data: round },
      origin,
      v5("pings", frame.id),
    );
    await ledger.record(pingsStream(serial), event);
    return round;
  }
}
