import { type Command, Option } from "commander";
import type { RevertReport } from "../../adapters/http/routes/reverts.ts";
import type { Whereabouts } from "../../app/history/whereabouts.ts";
import type { Why } from "../../app/history/why.ts";
import type { ChangedThing } from "../../projections/history/comparison.ts";
import type { EntryView } from "../../projections/history/entry-view.ts";
import { path, type Query, withQuery } from "../api-client.ts";
import { wholeNumber } from "../flags.ts";
import * as text from "../history-output.ts";
import { instant, spanFlags, withSpan } from "../range-flags.ts";
import { type Remote, remote } from "../remote.ts";

/** The commands that can be asked about the past. */
const READERS = {
  "": "export why",
  ap: "list show expected explain certificates",
  wlan: "list show",
  profile: "list show",
  zone: "list show",
  room: "list show",
  "room-account": "list show",
  settings: "show",
  sync: "status",
  account: "list",
  token: "list",
  node: "list",
  gateway: "list show",
  ca: "list trusted",
  discover: "list show",
  "ssh-credential": "list",
  firmware: "list show fetches assignments",
  rollout: "list show",
  "floor-plan": "list show",
  notice: "list",
  client: "list where",
  kpi: "latest worst-aps worst-clients",
};

function commandIn(parent: Command, name: string): Command {
  const command = name ? parent.commands.find((one) => one.name() === name) : parent;
  if (!command) throw new Error(`${parent.name()} has no command ${name}`);
  return command;
}

/** Call it last: it adds to other commands. */
export function addHistoryCommands(program: Command): void {
  remote(
    spanFlags(program.command("history").description("search what happened, and who did it"))
      .option("--actor <name>", "an account with its tokens, a token, a node or an address")
      .addOption(new Option("--people", "only what accounts and tokens did"))
      .option("--serial <mac>", "only about this AP")
      .option("--object <name>", "only about the thing that has or had this name or id")
      .option("--kind <kinds>", "of thing, such as wlan,zone")
      .option("--type <types>", "such as SignedIn,SignInRefused,RootPasswordRevealed")
      .option("--category <categories>", "of stream, such as network,accounts,refusals")
      .option("--change <id>", "one change, and what it led to")
      .addOption(new Option("--order <order>", "desc is newest first").choices(["desc", "asc"]))
      .option("--limit <count>", "how many", wholeNumber, 50)
      .option("--cursor <cursor>", "go on from `next` in an earlier --json"),
    ({ api, options: { people, ...options } }: Remote<Query & { limit: number }>) => {
      const query = { ...withSpan(options), actorKind: people ? "account,token" : undefined };
      return api.list<EntryView>("/history", query, options.limit);
    },
    text.entriesText,
  );
  remote(
    spanFlags(program.command("diff").description("list what differs between two instants"))
      .option("--kind <kinds>", "of thing, such as wlan,zone"),
    ({ api, options }: Remote<Query>) => api.list<ChangedThing>("/history/diff", withSpan(options)),
    text.comparisonText,
  );
  remote(
    program.command("why").description(
      "trace an AP's values to the change, the push and the answer",
    )
      .argument("<mac>").argument("[path]", "part of one, such as Guests or channel-width"),
    ({ api, args: [mac, part] }) =>
      api.send<Why>("GET", withQuery(path`/access-points/${mac}/why`, { path: part })),
    text.whyText,
  );
  remote(
    commandIn(program, "client").command("where").description("show which AP it was on")
      .argument("<mac>"),
    ({ api, args }) => api.send<Whereabouts>("GET", path`/clients/${args[0]}/whereabouts`),
    text.whereaboutsText,
  );
  remote(
    program.command("revert").description("take back an edit or a change set, as a new change")
      .argument("<change>", "the id that `history` shows in brackets")
      .option("--dry-run", "show what would change and what is in the way, and change nothing")
      .addOption(
        new Option("--on-conflict <choice>", "for a value that was changed again (default: refuse)")
          .choices(["refuse", "keep", "overwrite"]),
      )
      .option("--if-match <etag>", "only if nothing was edited since the dry run that gave this")
      .option("--comment <text>", "recorded with the change")
      .option("--in-batches", "allow several appends if it exceeds one"),
    (
      { api, args, options: { dryRun, ifMatch, ...query } }: Remote<Query & { ifMatch?: string }>,
    ) => {
      const route = path`/change-sets/${args[0].replace(/^\[|\]$/g, "")}/revert`;
      const asked = dryRun ? { onConflict: query.onConflict } : query;
      const target = withQuery(route, { ...asked, limit: 1000 });
      return api.send<RevertReport>(dryRun ? "GET" : "POST", target, undefined, { ifMatch });
    },
    text.revertText,
  );

  for (const [group, names] of Object.entries(READERS)) {
    for (const name of names.split(" ")) {
      commandIn(commandIn(program, group), name).addOption(
        new Option("--at <time>", "as it was then: like 2026-01-31T09:00:00Z, or a date in UTC")
          .argParser(instant).helpGroup("Options:"),
      );
    }
  }
}
