import process from "node:process";
import { Counter, Gauge, Histogram, Registry } from "prom-client";
import type { Sampler } from "../../app/kpis/sampler.ts";
import type { ApSessions } from "../../app/link/ap-sessions.ts";
import type { ProjectionRunner } from "../../app/runtime/projection-runner.ts";
import { type AccessPoint, Approval } from "../../domain/network/model.ts";
import { NodeStatus } from "../../domain/nodes/state.ts";
import { Severity } from "../../domain/notices/model.ts";
import { openNotices } from "../../domain/notices/state.ts";

type Samples = Iterable<[label: string, value: number]>;

export interface Metrics {
  registry: Registry;
  requestSeconds: Histogram<"method" | "route" | "status">;
}

/** No label names an AP, a client or an account: `/metrics` needs no token. */
export function createMetrics(
  projections: ProjectionRunner,
  sessions: ApSessions,
  sampler: Pick<Sampler, "total">,
): Metrics {
  const registry = new Registry();
  const registers = [registry];
  const { models } = projections;

  /** A metric whose figures are kept elsewhere and read at each scrape. */
  function mirror(name: string, help: string, label: string | null, read: () => Samples): void {
    const Kind = name.endsWith("_total") ? Counter : Gauge;
    new Kind({
      name,
      help,
      registers,
      labelNames: label ? [label] : [],
      collect(this: Counter | Gauge) {
        this.reset();
        for (const [value, count] of read()) this.inc(label ? { [label]: value } : {}, count);
      },
    });
  }

  const count = (holds: (listed: AccessPoint) => unknown): number =>
    models.network.accessPoints.values().reduce((sum, listed) => holds(listed) ? sum + 1 : sum, 0);
  mirror(
    "airledger_access_points",
    "Listed APs",
    "approval",
    () => Approval.options.map((kind) => [kind, count(({ approval }) => approval === kind)]),
  );
  mirror("airledger_access_points_online", "Listed APs that are connected", null, () => [
    ["", count(({ serial }) => models.accessPoints.get(serial)?.session)],
  ]);
  mirror("airledger_node_access_points", "APs connected to this node", null, () => [
    ["", sessions.serials().length],
  ]);
  mirror("airledger_nodes", "Listed nodes", "status", () => [
    ...NodeStatus.options.map((status): [string, number] => [status, 0]),
    ...models.nodes.members.values().map(({ status }): [string, number] => [status, 1]),
  ]);
  mirror("airledger_frames_total", "AP frames stored", "type", () => sessions.frameTotals);
  mirror(
    "airledger_refusals_total",
    "Peers turned away, recorded or not",
    "type",
    () => Object.entries(sessions.refusals.totals),
  );
  mirror(
    "airledger_kpi_samples_total",
    "State reports sampled here",
    null,
    () => [["", sampler.total]],
  );
  mirror("airledger_open_notices", "Open notices", "severity", () => [
    ...Severity.options.map((severity): [string, number] => [severity, 0]),
    ...openNotices(models.notices).map(({ severity }): [string, number] => [severity, 1]),
  ]);
  mirror("process_resident_memory_bytes", "Resident memory", null, () => [
    ["", process.memoryUsage().rss],
  ]);
  mirror("process_cpu_seconds_total", "User and system CPU time", null, () => {
    const { user, system } = process.cpuUsage();
    return [["", (user + system) / 1e6]];
  });

  const events = new Counter({
    name: "airledger_events_total",
    help: "Events added to the permanent streams",
    labelNames: ["type"],
    registers,
  });
  projections.onEvent(({ type }) => events.inc({ type }));

  const requestSeconds = new Histogram({
    name: "airledger_http_request_duration_seconds",
    help: "Time to answer on the console port",
    labelNames: ["method", "route", "status"],
    buckets: [0.005, 0.025, 0.1, 0.5, 2.5],
    registers,
  });
  return { registry, requestSeconds };
}
