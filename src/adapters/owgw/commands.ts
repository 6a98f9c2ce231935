// uCentral commands as OWGW's REST API takes them, and what it answers.
import type { ApRequest } from "../../app/ports/ap-link.ts";
import type { DeviceAnswer } from "../../app/ports/gateway.ts";
import { isRecord } from "../../domain/shared/json.ts";
import { record } from "../../domain/shared/reported.ts";
import { callFor } from "../wss/request-frame.ts";
import { documentIn, Uuid } from "./replies.ts";

type Fields = Record<string, unknown>;

export const NO_ANSWER = "The AP did not answer the gateway in time";

export function restCommand(request: ApRequest): { command: string; body: Fields } {
  const { method: command, ...params } = callFor(request) as Fields & { method: string };
  const keepRedirector = params.keep_redirector === 1;
  switch (command) {
    case "factory":
      return { command, body: { when: 0, keepRedirector } };
    case "upgrade":
      return { command, body: { when: 0, uri: params.uri, keepRedirector } };
    case "wifiscan": {
      // `override_dfs` is not in the published API, but OWGW takes it for true if it is left out.
      const { active: activeScan, ...others } = params;
      return { command, body: { activeScan, ...others } };
    }
    case "script":
      // Left out, these two hold whatever was in OWGW's memory.
      return { command, body: { ...params, when: 0, deferred: false } };
    default:
      return { command, body: { ...params, ...command !== "ping" && { when: 0 } } };
  }
}

/** OWGW answers a ping in the same way whether the AP did or not, but for a latency of nought. */
export function readPing({ latency }: Fields): DeviceAnswer {
  return parseFloat(String(latency)) === 0
    ? { unanswered: NO_ANSWER }
    : { result: { status: { error: 0 } } };
}

/** OWGW keeps such a command, and would send it whenever the AP is next there. */
export function isWaiting({ status }: Fields): boolean {
  return status === "pending" || status === "executing";
}

export function readCommand(info: Fields): DeviceAnswer {
  const { status, errorCode, errorText } = info;
  const results = documentIn(info.results) ?? {};
  const error = Number.isInteger(errorCode) ? errorCode : 0;
  const isAnswered = isRecord(results.status) || error !== 0 || status === "completed";
  // A script that was deferred has not run yet.
  if (!isAnswered || record(results.status).result === "pending") return { unanswered: NO_ANSWER };
  const result = isRecord(results.status)
    ? results
    : { ...results, status: { error, text: errorText } };
  // Of the details, which hold the whole configuration in clear, only the uuid is taken.
  const uuid = Uuid.parse(documentIn(info.details)?.uuid) ??
    (error === 0 ? Uuid.parse(results.uuid) : null);
  return { result, uuid: uuid ?? undefined };
}
