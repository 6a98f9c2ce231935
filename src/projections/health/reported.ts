// The conditions that follow from what an AP reports.
import * as grades from "../../domain/kpis/assessments.ts";
import type { ReportedRadio } from "../../domain/kpis/report-radios.ts";
import type { Sample } from "../../domain/kpis/sample.ts";
import type { NoticeThresholds } from "../../domain/network/model.ts";
import type { Condition, NoticeKind } from "../../domain/notices/model.ts";
import { clipped } from "../../domain/shared/text.ts";
import { GROUP, radioFigures } from "../kpis/figures.ts";
import { failedChecks } from "./failed-checks.ts";
import type { Review } from "./review.ts";

/** A radio may be silent for a report or two while it looks for a channel or for radar. */
export const REPORTS_IN_A_ROW = 3;

/** One client in a far corner says nothing about the radio. */
const MIN_CLIENTS_FOR_A_MEAN = 3;

/** For each kind and radio, the reports in a row that were wrong (above 0) or fine (below). */
export type Streaks = Map<string, number>;

type Verdict = { fine: string } | Pick<Condition, "severity" | "reason"> | "between";

export function judge(
  review: Review,
  streaks: Streaks,
  kind: NoticeKind,
  radio: string | null,
  verdict: Verdict,
): void {
  const key = `${kind} ${radio}`;
  const earlier = streaks.get(key) ?? 0;
  streaks.delete(key);
  if (verdict === "between") return;
  if (!("fine" in verdict)) {
    const streak = Math.min(Math.max(earlier, 0) + 1, REPORTS_IN_A_ROW);
    streaks.set(key, streak);
    if (streak === REPORTS_IN_A_ROW) review.wrong(kind, verdict.severity, verdict.reason, radio);
  } else if (review.isOpen(kind, radio)) {
    const streak = Math.min(earlier, 0) - 1;
    if (streak > -REPORTS_IN_A_ROW) streaks.set(key, streak);
    else review.fine(kind, verdict.fine, radio);
  }
}

interface Rule {
  kind: NoticeKind;
  threshold: keyof NoticeThresholds;
  metric: typeof GROUP.stats[number];
  what: string;
  /** 1 where more is worse, and -1 where less is. */
  sign: 1 | -1;
  /** How far back from the threshold it must come to clear, as a share of the threshold. */
  margin: number;
  grade(value: number): string | null;
}

const RULES: Rule[] = [
  {
    kind: "client-count",
    threshold: "clientCount",
    metric: "clientCount",
    what: "client count",
    sign: 1,
    margin: 0.1,
    grade: grades.gradeClientCount,
  },
  {
    kind: "channel-utilization",
    threshold: "channelUtilization",
    metric: "channelUtilization",
    what: "channel utilisation (%)",
    sign: 1,
    margin: 0.1,
    grade: grades.gradeUtilization,
  },
  {
    kind: "high-throughput",
    threshold: "throughput",
    metric: "totalThroughput",
    what: "throughput (Mb/s)",
    sign: 1,
    margin: 0.1,
    grade: grades.gradeThroughput,
  },
  {
    kind: "low-mcs",
    threshold: "mcs",
    metric: "mcs",
    what: "mean MCS",
    sign: -1,
    margin: 0.2,
    grade: grades.gradeMcs,
  },
  {
    kind: "low-snr",
    threshold: "snr",
    metric: "snr",
    what: "mean SNR (dB)",
    sign: -1,
    margin: 0.15,
    grade: grades.gradeSnr,
  },
];

function verdictOn(
  { what, sign, margin, grade }: Rule,
  radio: string,
  value: number,
  threshold: number,
): Verdict {
  const state = `The ${radio} radio's ${what} is ${Math.round(value * 10) / 10}`;
  const excess = sign * (value - threshold);
  if (excess < -margin * threshold) return { fine: state };
  if (excess < 0) return "between";
  const severity = grade(value) === "critical" ? "critical" : "warning";
  return { severity, reason: `${state}; the threshold is ${threshold}` };
}

export function clearTurnedOff(review: Review, thresholds: NoticeThresholds): void {
  for (const { kind, radio } of review.open) {
    const name = kind === "low-sanity"
      ? "sanity"
      : RULES.find((rule) => rule.kind === kind)?.threshold;
    if (name && thresholds[name] === null) review.fine(kind, "Its threshold was turned off", radio);
  }
}

export function reviewFigures(
  review: Review,
  streaks: Streaks,
  sample: Sample,
  thresholds: NoticeThresholds,
): void {
  for (const radio of sample.radios) {
    const figures = radioFigures(sample, radio);
    const fewClients = GROUP.mean(figures, "clientCount")! < MIN_CLIENTS_FOR_A_MEAN;
    for (const rule of RULES) {
      const threshold = thresholds[rule.threshold];
      const value = GROUP.mean(figures, rule.metric);
      if (threshold === null) continue;
      if (rule.sign < 0 && fewClients) {
        judge(review, streaks, rule.kind, radio.radio, {
          fine: "The radio has too few clients to judge",
        });
      } else if (value !== null) {
        judge(
          review,
          streaks,
          rule.kind,
          radio.radio,
          verdictOn(rule, radio.radio, value, threshold),
        );
      }
    }
  }
  for (const { kind, radio } of review.open) {
    if (
      RULES.some((rule) => rule.kind === kind) && sample.radios.every((one) => one.radio !== radio)
    ) {
      judge(review, streaks, kind, radio, { fine: "The radio is no longer reported" });
    }
  }
}

/** The AP's own health check can give full marks with a radio down. */
export function reviewRadios(
  review: Review,
  streaks: Streaks,
  radios: ReportedRadio[],
  expected: string[],
): void {
  for (const name of expected) {
    const radio = radios.find(({ radio, band }) => radio === name || band === name);
    const fault = !radio ? "is not in the AP's reports" : radio.channel === 0 && "has no channel";
    judge(
      review,
      streaks,
      "radio-missing",
      name,
      fault
        ? { severity: "critical", reason: `The ${name} radio should be broadcasting, but ${fault}` }
        : { fine: `The ${name} radio is up` },
    );
  }
  for (const { kind, radio } of review.open) {
    if (kind === "radio-missing" && !expected.includes(radio!)) {
      review.fine(kind, "The radio is no longer meant to broadcast", radio);
    }
  }
}

const DNS_ADVICE = "Where the APs' network has no public DNS, turn the zone's dnsCheck off";

export function reviewSanity(
  review: Review,
  streaks: Streaks,
  { sanity, data }: { sanity: number; data: unknown },
  threshold: number | null,
): void {
  if (threshold === null) return;
  const score = `The AP scores its own health ${sanity} of 100`;
  if (sanity > threshold || sanity === 100) {
    return judge(review, streaks, "low-sanity", null, { fine: score });
  }
  const failed = failedChecks(data).join(", ");
  const advice = /\.dns(,|$)/.test(failed) ? `. ${DNS_ADVICE}` : "";
  const reason = clipped(failed ? `${score}. Failing: ${failed}${advice}` : score, 500);
  judge(review, streaks, "low-sanity", null, {
    severity: sanity < 50 ? "critical" : "warning",
    reason,
  });
}
