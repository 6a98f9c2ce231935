import { type Command, InvalidArgumentError } from "commander";
import type { RolloutView, TargetView } from "../../projections/firmware/views.ts";
import { type ApiClient, path } from "../api-client.ts";
import { commaList, numberOr, wholeNumber } from "../flags.ts";
import { type Columns, table } from "../output.ts";
import { asTable, type Remote, remote } from "../remote.ts";
import { findImage, IMAGE_HELP } from "./firmware.ts";

export interface PaceOptions {
  canary?: number;
  soakMinutes?: number;
  waveSize?: number;
  maxFailures?: number;
  window?: { start: string; end: string };
  timeZone?: string;
  days?: string[];
}

export const ROLLOUT_COLUMNS: Columns<RolloutView> = {
  ROLLOUT: (rollout) => rollout.id,
  VERSION: (rollout) => rollout.version,
  STATUS: (rollout) => rollout.status,
  APS: ({ counts }) =>
    Object.entries(counts).filter(([, count]) => count > 0).map(([status, count]) =>
      `${count} ${status}`
    ),
  REASON: (rollout) => rollout.reason,
};

function timeSpan(text: string): PaceOptions["window"] {
  const [, start, end] = /^(\d\d?:\d\d)-(\d\d?:\d\d)$/.exec(text) ?? [];
  if (!start || !end) throw new InvalidArgumentError("It must be like 02:00-04:30.");
  return { start: start.padStart(5, "0"), end: end.padStart(5, "0") };
}

export function paceFlags(command: Command): Command {
  return command.option("--canary <count>", "APs that go first (default: 1)", numberOr())
    .option("--soak-minutes <minutes>", "that they must then stay up (default: 5)", numberOr())
    .option("--wave-size <count>", "(default: 10)", wholeNumber)
    .option("--max-failures <count>", "that halt it (default: 2)", wholeNumber)
    .option("--window <from-to>", "when waves may start, such as 02:00-04:30", timeSpan)
    .option("--time-zone <zone>", "of the window (default: this machine's)")
    .option("--days <days>", "of the window, such as sat,sun", commaList);
}

export function paceOf({ window, timeZone, days, ...counts }: PaceOptions): object {
  if (!window && (timeZone || days)) throw new Error("--time-zone and --days go with --window");
  timeZone ??= new Intl.DateTimeFormat().resolvedOptions().timeZone;
  return { ...counts, window: window && { ...window, timeZone, days } };
}

export async function rolloutText(rollout: RolloutView, api: ApiClient): Promise<string> {
  const { items } = await api.list<TargetView>(`/rollouts/${rollout.id}/targets`);
  const targets = table(items, {
    AP: (target) => target.serial,
    WAVE: (target) => target.wave,
    STATUS: (target) => target.status,
    REASON: (target) => target.reason,
  });
  return `${table([rollout], ROLLOUT_COLUMNS)}\n\n${targets}`;
}

const ACTIONS = {
  cancel: "stop one; APs that are flashing finish",
  resume: "go on with one, without the APs that failed",
  retry: "go on with one, and try the APs that failed again",
};

export function addRolloutCommands(program: Command): void {
  const group = program.command("rollout").description("upgrade APs in waves");
  const asRow = (rollout: RolloutView): string => table([rollout], ROLLOUT_COLUMNS);
  remote(
    group.command("list").description("list them"),
    ({ api }) => api.list<RolloutView>("/rollouts"),
    asTable(ROLLOUT_COLUMNS),
  );
  remote(
    group.command("show").description("show one, with each AP").argument("<id>"),
    ({ api, args }) => api.send<RolloutView>("GET", path`/rollouts/${args[0]}`),
    rolloutText,
  );
  remote(
    paceFlags(
      group.command("start").description("start one that assigns nothing").argument(
        "<image>",
        IMAGE_HELP,
      )
        .option("--aps <macs>", "in this order", commaList).option(
          "--profile <profile>",
          "or all of its APs",
        )
        .option("--force", "also APs whose version is not lower"),
    ),
    async (call: Remote<PaceOptions & { aps?: string[]; profile?: string; force?: boolean }>) => {
      const { api, args, options: { aps, profile, force, ...pace } } = call;
      if (!aps === !profile) throw new Error("Give either --aps or --profile");
      return api.send<RolloutView>("POST", "/rollouts", {
        firmwareId: (await findImage(api, args[0])).id,
        serials: aps,
        profileId: profile && await api.idOf("/profiles", "profile", profile),
        force,
        ...paceOf(pace),
      });
    },
    asRow,
  );
  for (const [action, help] of Object.entries(ACTIONS)) {
    remote(
      group.command(action).description(help).argument("<id>"),
      ({ api, args }) => api.send<RolloutView>("POST", path`/rollouts/${args[0]}/${action}`),
      asRow,
    );
  }
}
