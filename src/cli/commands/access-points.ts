import { type Command, Option } from "commander";
import type {
  AccessPointView,
  EnrollmentTokenView,
  ExpectedState,
} from "../../adapters/http/schemas.ts";
import { BANDS } from "../../domain/shared/band.ts";
import { path, type Query } from "../api-client.ts";
import { editing, type EditOptions, sendEdit, showEdit } from "../edit.ts";
import { type Columns, prettyJson, printable, table } from "../output.ts";
import { asTable, type Remote, remote, someChange } from "../remote.ts";
import {
  accessPointBody,
  accessPointFlags,
  type AccessPointOptions,
} from "./access-point-flags.ts";
import { addImportCommand } from "./site.ts";

const COLUMNS: Columns<AccessPointView> = {
  SERIAL: (ap) => ap.serial,
  NAME: (ap) => ap.name,
  MODEL: (ap) => ap.model,
  APPROVAL: (ap) => ap.approval,
  ONLINE: (ap) => ap.online,
  RADIOS: ({ radios }) =>
    BANDS.filter((band) => radios[band].enabled && radios[band].present !== false),
  CONFIG: (ap) => ap.configStatus,
  REASON: (ap) => ap.configReason,
  HEALTH: (ap) => ap.health,
};

const asRow = (ap: AccessPointView): string => table([ap], COLUMNS);

const withNotes = (ap: AccessPointView): string =>
  [asRow(ap), ...[...ap.configNotes, ...ap.boardNotes].map((note) => `Note: ${printable(note)}`)]
    .join("\n");

function explanation({ effective, notes, testVlanId, unmetPrerequisites }: ExpectedState): string {
  const settings = table(Object.entries(effective), {
    SETTING: ([name]) => name,
    VALUE: ([, { value }]) => value ?? "auto",
    FROM: ([, { source }]) => source,
    REQUESTED: ([, { requested }]) => requested && `${requested.value} by ${requested.source}`,
  });
  const lines = [
    ...notes.map((note) => `Note: ${note}`),
    `Test VLAN: ${testVlanId ?? "none"}`,
    ...unmetPrerequisites.map(({ prerequisite, reason }) => `  ${prerequisite}: ${reason}`),
  ];
  return [settings, "", ...lines.map(printable)].join("\n");
}

type ListOptions = Query & { profile?: string; room?: string };
type ChangeOptions = AccessPointOptions & EditOptions;

/** Gives the `ap` group. */
export function addAccessPointCommands(program: Command): Command {
  const group = program.command("ap").description("list, adopt and change access points");
  const forOne = (name: string, help: string): Command =>
    group.command(name).description(help).argument("<mac>", "its MAC or serial");
  const kind = "access-point";

  remote(
    group.command("list").description("list access points")
      .addOption(new Option("--approval <state>").choices(["pending", "approved"]))
      .addOption(new Option("--online <state>").choices(["true", "false"]))
      .option("--node <name>", "those connected to this node")
      .option("--search <text>", "part of a name or MAC")
      .option("--profile <profile>", "those with this profile")
      .option("--room <room>", "those in this room"),
    async ({ api, options: { profile, room, ...query } }: Remote<ListOptions>) =>
      api.list<AccessPointView>("/access-points", {
        ...query,
        profileId: profile && await api.idOf("/profiles", "profile", profile),
        roomId: room && await api.idOf("/rooms", "room", room),
      }),
    asTable(COLUMNS),
  );
  remote(
    forOne("show", "show one"),
    ({ api, args }) => api.send("GET", path`/access-points/${args[0]}`),
  );
  remote(
    editing(accessPointFlags(forOne("add", "add one, as pending")), "create"),
    async ({ api, args: [mac], options }: Remote<ChangeOptions>) => {
      const fields = { mac, ...await accessPointBody(api, options) };
      return sendEdit<AccessPointView>(api, { action: "create", kind, fields }, options);
    },
    showEdit(asRow),
  );
  addImportCommand(group);
  remote(
    editing(accessPointFlags(forOne("update", "change its name, place, profile or overrides"))),
    async ({ api, args: [id], options }: Remote<ChangeOptions>) => {
      const fields = someChange(await accessPointBody(api, options));
      return sendEdit<AccessPointView>(api, { action: "update", kind, id, fields }, options);
    },
    showEdit(withNotes),
  );
  remote(
    forOne("approve", "approve it, so that it is configured"),
    ({ api, args }) => api.send<AccessPointView>("POST", path`/access-points/${args[0]}/approve`),
    asRow,
  );
  remote(
    forOne("token", "print a single-use enrolment token"),
    ({ api, args }) =>
      api.send<EnrollmentTokenView>("POST", path`/access-points/${args[0]}/enrollment-token`),
    ({ token }) => token,
  );
  remote(
    forOne("expected", "print what it should run"),
    ({ api, args }) => api.send("GET", path`/access-points/${args[0]}/expected-state`),
    prettyJson,
  );
  remote(
    forOne("explain", "list its settings, where each came from, and why any was lowered"),
    ({ api, args }) =>
      api.send<ExpectedState>("GET", path`/access-points/${args[0]}/expected-state`),
    explanation,
  );
  remote(
    forOne("resync", "send its configuration again"),
    ({ api, args }) => api.send<AccessPointView>("POST", path`/access-points/${args[0]}/resync`),
    asRow,
  );
  remote(
    forOne("reconnect", "close its connection; it dials again"),
    ({ api, args }) => api.send("POST", path`/access-points/${args[0]}/reconnect`),
    () => "Disconnected.",
  );
  remote(
    forOne("ping", "ask it for a sign of life"),
    ({ api, args }) => api.send("POST", path`/access-points/${args[0]}/ping`),
  );
  remote(
    forOne("move", "order it to another node").argument("<node>"),
    ({ api, args: [mac, node] }) =>
      api.send<AccessPointView>("POST", path`/access-points/${mac}/move`, { node }),
    ({ node, intendedNode }) =>
      intendedNode && intendedNode !== node
        ? "Ordered. `ap show` gives the outcome."
        : "It is there already.",
  );
  remote(
    forOne("password", "print its root password; this is recorded"),
    ({ api, args }) =>
      api.send<{ password: string }>("POST", path`/access-points/${args[0]}/root-password/reveal`),
    ({ password }) => password,
  );
  remote(
    editing(forOne("delete", "delete it and drop its connection")),
    ({ api, args: [id], options }: Remote<EditOptions>) =>
      sendEdit(api, { action: "delete", kind, id }, options),
    showEdit(() => "Deleted."),
  );
  return group;
}
