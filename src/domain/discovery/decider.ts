import { type Decider, emptyTables, sortedBy, type Tables, updateRow } from "../shared/decider.ts";
import { conflict, found, Refusal } from "../shared/errors.ts";
import { quoted } from "../shared/text.ts";
import type { DiscoveryEvent, Finding, NewDiscovery, SshCredential } from "./events.ts";

const MAX_RUNNING = 4;
/** Older ones, and further findings, are in the log only. */
const MAX_KEPT = 100;
const MAX_FINDINGS = 2_000;
/** Each is one more login on every host that a scan finds. */
const MAX_CREDENTIALS = 5;

export interface Discovery extends NewDiscovery {
  status: "running" | "done" | "cancelled";
  startedAt: string;
  endedAt: string | null;
  probed: number;
  found: number;
  findings: Finding[];
}

export interface DiscoveryState {
  runs: Map<string, Discovery>;
  credentials: Map<string, SshCredential>;
}

export type DiscoveryCommand =
  | { type: "StartDiscovery"; discovery: NewDiscovery }
  | { type: "NoteProgress"; id: string; probed: number; findings: Finding[] }
  | { type: "CancelDiscovery"; id: string }
  | { type: "AddCredential"; credential: SshCredential }
  | { type: "DeleteCredential"; id: string };

function initial(tables: Tables = emptyTables): DiscoveryState {
  return { runs: tables("discoveries"), credentials: tables("ssh-credentials") };
}

function addCredential({ credentials }: DiscoveryState, data: SshCredential): DiscoveryEvent[] {
  if (credentials.size >= MAX_CREDENTIALS) {
    throw new Refusal("conflict", `The limit of ${MAX_CREDENTIALS} SSH credentials is reached`);
  }
  if (credentials.values().some(({ name }) => name.toLowerCase() === data.name.toLowerCase())) {
    throw conflict("name", `A credential named ${quoted(data.name)} already exists`);
  }
  return [{ type: "SshCredentialAdded", data }];
}

function decide(state: DiscoveryState, command: DiscoveryCommand): DiscoveryEvent[] {
  const done = (id: string): DiscoveryEvent => ({
    type: "DiscoveryEnded",
    data: { id, status: "done" },
  });
  switch (command.type) {
    case "StartDiscovery": {
      const { discovery } = command;
      const started: DiscoveryEvent = { type: "DiscoveryStarted", data: discovery };
      if (discovery.total === 0) return [started, done(discovery.id)];
      const running = [...state.runs.values().filter(({ status }) => status === "running")];
      if (running.length < MAX_RUNNING) return [started];
      throw new Refusal("conflict", `${MAX_RUNNING} discoveries are running already`);
    }
    case "NoteProgress": {
      const { id, probed, findings } = command;
      const run = state.runs.get(id);
      if (run?.status !== "running" || probed <= run.probed) return [];
      const progressed: DiscoveryEvent = {
        type: "DiscoveryProgressed",
        data: { id, probed, findings },
      };
      return probed < run.total ? [progressed] : [progressed, done(id)];
    }
    case "CancelDiscovery": {
      const { id, status } = found(state.runs, command.id, "discovery");
      if (status !== "running") return [];
      return [{ type: "DiscoveryEnded", data: { id, status: "cancelled" } }];
    }
    case "AddCredential":
      return addCredential(state, command.credential);
    case "DeleteCredential":
      found(state.credentials, command.id, "SSH credential");
      return [{ type: "SshCredentialDeleted", data: { id: command.id } }];
  }
}

function evolve(
  state: DiscoveryState,
  { type, data }: DiscoveryEvent,
  time: string,
): DiscoveryState {
  const { runs, credentials } = state;
  switch (type) {
    case "DiscoveryStarted": {
      const ended = sortedBy(runs.values().filter(({ endedAt }) => endedAt), ({ id }) => id);
      if (runs.size >= MAX_KEPT) runs.delete(ended[0]!.id);
      const fresh = { startedAt: time, endedAt: null, probed: 0, found: 0, findings: [] };
      runs.set(data.id, { ...data, status: "running", ...fresh });
      break;
    }
    case "DiscoveryProgressed": {
      const { found, findings } = runs.get(data.id)!;
      updateRow(runs, data.id, {
        probed: data.probed,
        found: found + data.findings.filter(({ outcome }) => outcome === "found").length,
        findings: [...findings, ...data.findings].slice(0, MAX_FINDINGS),
      });
      break;
    }
    case "DiscoveryEnded":
      updateRow(runs, data.id, { status: data.status, endedAt: time, macs: {} });
      break;
    case "SshCredentialAdded":
      credentials.set(data.id, data);
      break;
    case "SshCredentialDeleted":
      credentials.delete(data.id);
      break;
  }
  return state;
}

export const discovery = { initial, decide, evolve } satisfies Decider<
  DiscoveryState,
  DiscoveryCommand,
  DiscoveryEvent
>;
