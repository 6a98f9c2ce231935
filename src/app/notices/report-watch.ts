import type { Restart } from "../../domain/access-point/restart.ts";
import type { PingRound } from "../../domain/agent/pings.ts";
import type { AgentReport } from "../../domain/agent/report.ts";
import type { NewEvent } from "../../domain/shared/event.ts";
import type { Report } from "../../domain/kpis/report.ts";
import { record, within } from "../../domain/shared/reported.ts";
import type { Sample } from "../../domain/kpis/sample.ts";
import { type Frame, runningUuid } from "../../domain/messages/frame.ts";
import { settingsOf } from "../../domain/network/state.ts";
import { noticesOf } from "../../domain/notices/state.ts";
import { expectedConfig } from "../../projections/expected-state/expected-config.ts";
import { reviewLed, reviewPings } from "../../projections/health/agent.ts";
import * as reported from "../../projections/health/reported.ts";
import { isApplying, mayBeStaleProbe } from "../../projections/health/restarts.ts";
import { Review } from "../../projections/health/review.ts";
import { accessPointState } from "../../projections/models/models.ts";
import { type Services, systemOrigin } from "../runtime/services.ts";
import { recordFindings } from "./findings.ts";

interface Watched {
  streaks: reported.Streaks;
  /** The restart since which the streaks have been counted. */
  restart?: Restart | null;
  /** The radios that the configuration with this uuid has broadcast. */
  running?: { uuid: number; radios: string[] };
}

/** Opens and clears the notices that follow from the reports of this node's APs. */
export class ReportWatch {
  /** Outlives a connection, so that a flapping link hides nothing. A few numbers for each AP. */
  readonly #watched = new Map<string, Watched>();

  constructor(private readonly services: Services) {}

  onState(
    serial: string,
    event: NewEvent,
    { frame, report, sample }: { frame: Frame; report: Report; sample: Sample | null },
  ): Promise<void> {
    return this.#review(serial, event, (review, watched) => {
      if (report.unknown.radios) return;
      const { noticeThresholds } = settingsOf(this.services.ledger.models.network);
      if (sample) reported.reviewFigures(review, watched.streaks, sample, noticeThresholds);
      const radios = this.#expectedRadios(serial, watched, runningUuid(frame));
      if (radios) reported.reviewRadios(review, watched.streaks, report.radios, radios);
    });
  }

  onHealthcheck(serial: string, event: NewEvent, frame: Frame): Promise<void> {
    return this.#review(serial, event, (review, { streaks }) => {
      const { sanity: score, data } = record(frame.params);
      const sanity = within(score, 0, 100);
      const threshold = settingsOf(this.services.ledger.models.network).noticeThresholds.sanity;
      if (sanity !== null) reported.reviewSanity(review, streaks, { sanity, data }, threshold);
    });
  }

  onAgent(
    serial: string,
    event: NewEvent,
    { led }: AgentReport,
    round: PingRound | null,
  ): Promise<void> {
    return this.#review(serial, event, (review, { streaks }) => {
      const state = accessPointState(this.services.ledger.models, serial);
      const isDoubtful = led?.state === "radius-unreachable" && mayBeStaleProbe(state, review.now);
      if (led && !isDoubtful) reviewLed(review, led);
      if (round) reviewPings(review, streaks, round);
    });
  }

  /** Null unless it is known what the AP ran when it made the report. */
  #expectedRadios(serial: string, watched: Watched, uuid: number | null): string[] | null {
    const { models } = this.services.ledger;
    const { lastPush } = accessPointState(models, serial);
    if (uuid !== null && watched.running?.uuid !== uuid && lastPush?.uuid === uuid) {
      const expected = expectedConfig(models, serial);
      if (expected?.fingerprint !== lastPush.fingerprint) return null;
      watched.running = { uuid, radios: expected.broadcasting };
    }
    return watched.running?.uuid === uuid ? watched.running.radios : null;
  }

  async #review(
    serial: string,
    cause: NewEvent,
    look: (review: Review, watched: Watched) => void,
  ): Promise<void> {
    const { ledger: { models }, clock } = this.services;
    if (models.network.accessPoints.get(serial)?.approval !== "approved") return;
    const watched: Watched = this.#watched.get(serial) ?? { streaks: new Map() };
    this.#watched.set(serial, watched);
    const state = accessPointState(models, serial);
    if (isApplying(state, clock.now()) || watched.restart !== state.restart) {
      watched.streaks.clear();
    }
    watched.restart = state.restart;
    const subject = { serial, node: null };
    const review = new Review(noticesOf(models.notices, subject), clock.now());
    look(review, watched);
    await recordFindings(this.services, subject, review, systemOrigin(this.services, cause));
  }
}
