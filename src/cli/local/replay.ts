// Answers from an export alone, through the very routes that a controller has.
import { statSync } from "node:fs";
import { Api } from "../../adapters/http/api.ts";
import type { Page } from "../../adapters/http/paging.ts";
import { addReadings } from "../../adapters/http/routes/readings.ts";
import { Instant } from "../../adapters/http/routes/kpi-query.ts";
import { keyFingerprint } from "../../app/audit/signatures.ts";
import { readExportLine, verifyExport } from "../../app/audit/verify-export.ts";
import type { EventReader } from "../../app/events/event-queries.ts";
import { pastViewpoint } from "../../app/history/past.ts";
import { type AuditRecord, isChained } from "../../domain/audit/chain.ts";
import type { AuditKey } from "../../domain/audit/events.ts";
import { upcast } from "../../domain/catalogue.ts";
import { invalid } from "../../domain/shared/errors.ts";
import type { RecordedEvent } from "../../domain/shared/event.ts";
import { isRecord } from "../../domain/shared/json.ts";
import { NOTICES_STREAM } from "../../domain/streams.ts";
import { validated } from "../../domain/shared/validation.ts";
import { changedBetween } from "../../projections/history/comparison.ts";
import { Cut } from "../../projections/history/cut.ts";
import { createModels, type Models, project } from "../../projections/models/models.ts";
import { comparisonText } from "../history-output.ts";
import { prettyJson } from "../output.ts";
import { linesIn, readPublicKey } from "./verify.ts";

const OVERVIEW = ["settings", "zones", "profiles", "wlans", "rooms", "room-accounts"]
  .concat(["access-points", "firmware", "firmware-assignments", "notices", "nodes", "accounts"]);

export interface ReplayOptions {
  until?: string;
  since?: string;
  publicKey?: string;
  json?: boolean;
}

export interface Replayed {
  models: Models;
  now: number;
  notices: RecordedEvent[];
}

async function* recordsIn(file: string): AsyncGenerator<AuditRecord> {
  for await (const text of linesIn(file)) {
    const line = readExportLine(text);
    if (line && "record" in line) yield line.record;
  }
}

async function ownKey(file: string): Promise<string> {
  for await (const { type, data } of recordsIn(file)) {
    if (type !== "AuditKeyCreated") continue;
    try {
      keyFingerprint((data as AuditKey).publicKey);
      return (data as AuditKey).publicKey;
    } catch {
      throw new Error(`${file} fails its audit: the key that it names is damaged`);
    }
  }
  throw new Error(`${file} is not what \`airledger audit export\` writes: it names no key`);
}

async function fold(file: string, { length }: Cut, now: number): Promise<Replayed> {
  const replayed: Replayed = { models: createModels(), now, notices: [] };
  let folded = 0;
  for await (const record of recordsIn(file)) {
    if (!isChained(record)) continue;
    if (folded++ === length) break;
    const event = upcast({ ...record, position: "" });
    project(replayed.models, event);
    if (event.stream === NOTICES_STREAM) replayed.notices.push(event);
  }
  return replayed;
}

/** Verifies an export, and folds it up to each instant. Undefined stands for its end. */
export async function replayExport(
  file: string,
  instants: (number | undefined)[],
  givenKey?: string,
): Promise<Replayed[]> {
  const publicKey = givenKey ?? await ownKey(file);
  const cuts = instants.map((instant) => new Cut(instant ?? Infinity));
  const { fault, exportedAt } = await verifyExport(linesIn(file), { publicKey }, (record) => {
    if (isChained(record)) cuts.forEach((cut) => cut.add(Date.parse(record.metadata.time)));
  });
  if (fault) throw new Error(`${file} fails its audit. ${fault.message}`);
  const end = Date.parse(exportedAt!);
  if (instants.some((instant) => instant !== undefined && instant > end)) {
    console.error(`Warning: the export knows nothing after ${exportedAt}.`);
  }
  const states: Replayed[] = [];
  for (const [index, cut] of cuts.entries()) {
    states.push(await fold(file, cut, instants[index] ?? end));
  }
  return states;
}

/** Gives a function that answers a route. A list comes whole. */
export function reader({ models, now, notices }: Replayed): (route: string) => Promise<unknown> {
  const api = new Api({
    identify: () => ({
      actor: { kind: "system", id: "replay" },
      role: "administrator",
      username: null,
      sessionId: null,
    }),
    catchUp: () => Promise.resolve(),
    viewpoint(at) {
      if (at !== undefined) throw invalid("at", "Give the instant with --until");
      return pastViewpoint(models, now);
    },
    onDenied() {},
  });
  const log: EventReader = {
    read: (_, { after = notices.length, limit }) =>
      Promise.resolve(notices.slice(Math.max(0, after - limit), after).reverse()),
    readAll: () => Promise.reject(new Error("An export is read by stream")),
  };
  addReadings(api, log);
  api.app.onError((error) => Promise.reject(error)).notFound(() => {
    const routes = Object.keys(api.roles).map((route) => route.slice("GET ".length));
    throw new Error(`An export answers only these:\n${routes.join("\n")}`);
  });
  return async (route) => {
    const url = new URL(route.replace(/^\/*(api\/v1\/)?/, ""), "http://export/");
    const items: unknown[] = [];
    for (;;) {
      const response = await api.app.request(url, { headers: { Authorization: "Bearer export" } });
      if (!response.headers.get("Content-Type")!.includes("json")) return await response.text();
      const answer: unknown = await response.json();
      if (!isRecord(answer) || !("items" in answer)) return answer;
      const { items: page, next } = answer as unknown as Page<unknown>;
      items.push(...page);
      if (next === null) return { items, next };
      url.searchParams.set("cursor", next);
      url.searchParams.set("limit", "1000");
    }
  };
}

export async function runReplay(
  file: string,
  route: string | undefined,
  options: ReplayOptions,
): Promise<void> {
  const [until, since] = (["until", "since"] as const).map((name) => {
    const time = validated(Instant.optional(), options[name], `--${name}`);
    return time === undefined ? undefined : Date.parse(time);
  });
  if (since !== undefined && route) throw new Error("--since compares everything; give no route");
  if (since! > until!) throw new Error("--since is after --until");
  if (!statSync(file, { throwIfNoEntry: false })?.isFile()) {
    throw new Error(`There is no file ${file}. An export is read twice, so a pipe will not do`);
  }
  const key = options.publicKey && readPublicKey(options.publicKey);
  const [state, earlier] = await replayExport(
    file,
    since === undefined ? [until] : [until, since],
    key,
  );
  if (!key) console.error("Checked against its own key only; --public-key shows whose it is.");
  if (earlier) {
    const items = changedBetween(earlier.models, state!.models).map(([, show]) => show());
    const comparison = { total: items.length, items, next: null };
    return console.log(options.json ? prettyJson(comparison) : comparisonText(comparison));
  }
  const read = reader(state!);
  const part = async (name: string): Promise<[string, unknown]> => {
    const answer = await read(name) as { items?: unknown[] };
    return [name, answer.items ?? answer];
  };
  const answer = route
    ? await read(route)
    : Object.fromEntries(await Promise.all(OVERVIEW.map(part)));
  console.log(typeof answer === "string" ? answer.trimEnd() : prettyJson(answer));
}
