import { type AgentReport, readAgentReport } from "../../domain/agent/report.ts";
import type { NewEvent } from "../../domain/shared/event.ts";
import { readReport, type Report } from "../../domain/kpis/report.ts";
import { record } from "../../domain/shared/reported.ts";
import type { Frame } from "../../domain/messages/frame.ts";
import { accessPointState } from "../../projections/models/models.ts";
import type { Services } from "../runtime/services.ts";
import { frameEvent, type FrameSource, type Inbound } from "./frame-event.ts";
import type { FrameSecrets } from "./frame-secrets.ts";

/** What is kept of a frame while it waits for the store. */
export interface Received {
  event: NewEvent;
  /** Empty if it was unreadable. A state is in `report` only: whole, it would tax the collector. */
  frame: Frame;
  report: Report | null;
  agent?: AgentReport | null;
}

export function reportIn({ ledger }: Services, serial: string, { params }: Frame): Report | null {
  return readReport(record(params).state, accessPointState(ledger.models, serial).capabilities);
}

export async function readInbound(
  services: Services,
  secrets: FrameSecrets,
  source: FrameSource,
  inbound: Inbound,
): Promise<Received> {
  const event = await frameEvent(services, secrets, source, inbound);
  const frame = "frame" in inbound ? inbound.frame : {};
  if (event.type === "AgentReportReceived") {
    return { event, frame, report: null, agent: readAgentReport(frame.params) };
  }
  if (event.type !== "StateReceived") return { event, frame, report: null };
  const params = { ...record(frame.params), state: null };
  return { event, frame: { ...frame, params }, report: reportIn(services, source.serial, frame) };
}

export type ReportHandler = (serial: string, received: Received) => Promise<void>;
