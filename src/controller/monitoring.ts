import { createNotifier } from "../adapters/notifiers/notifier.ts";
import { KpiLog } from "../app/kpis/kpi-log.ts";
import { KpiQueries } from "../app/kpis/queries.ts";
import { Sampler } from "../app/kpis/sampler.ts";
import { connectedUpkeep, orphanUpkeep } from "../app/kpis/upkeep.ts";
import { reportHandler } from "../app/reports/report-handler.ts";
import type { ReportHandler } from "../app/link/received.ts";
import { noticeDelivery } from "../app/notices/delivery.ts";
import { stateWatch } from "../app/notices/state-watch.ts";
import type { Notifier } from "../app/ports/notifier.ts";
import type { Services } from "../app/runtime/services.ts";
import type { Feature } from "./feature.ts";

export interface Monitoring extends Feature {
  sampler: Sampler;
  kpis: KpiQueries;
  notifier: Notifier;
  onReport: ReportHandler;
}

/** Wires the KPIs and the notices. */
export function createMonitoring(services: Services, hostname: string): Monitoring {
  const log = new KpiLog(services);
  const sampler = new Sampler(services, log);
  const notifier = createNotifier(services);
  return {
    sampler,
    kpis: new KpiQueries(services, log, sampler),
    notifier,
    onReport: reportHandler(services, sampler),
    startOnEveryNode: () => [connectedUpkeep(services, log, sampler)],
    startUnderLease: () => [
      orphanUpkeep(services, log, sampler),
      stateWatch(services),
      noticeDelivery(services, notifier, hostname),
    ],
  };
}
