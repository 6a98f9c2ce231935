import { type Command, Option } from "commander";
import type { AccessPointView, EnrollmentTokenView } from "../../adapters/http/schemas.ts";
import { BANDS } from "../../domain/band.ts";
import { type ApiClient, path, type Query, withQuery } from "../api-client.ts";
import { type Columns, prettyJson, table } from "../output.ts";
import { asTable, bandList, orNull, type Remote, remote, someChange } from "../remote.ts";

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
};

const asRow = (ap: AccessPointView): string => table([ap], COLUMNS);

interface EditOptions {
  name?: string;
  profile?: string;
  enable?: string[];
  disable?: string[];
}

async function changesFrom(api: ApiClient, options: EditOptions): Promise<object> {
  const { name, profile, enable = [], disable = [] } = options;
  const both = enable.find((band) => disable.includes(band));
  if (both) throw new Error(`${both} is in both --enable and --disable`);
  const radios = [...enable, ...disable].map((band) => [band, { enabled: enable.includes(band) }]);
  return {
    name: orNull(name, ""),
    profileId: profile && await api.idOf("/profiles", "profile", profile),
    radios: radios.length ? Object.fromEntries(radios) : undefined,
  };
}

export function addAccessPointCommands(program: Command): void {
  const group = program.command("ap").description("list, adopt and change access points");
  const forOne = (name: string, help: string): Command =>
    group.command(name).description(help).argument("<mac>", "its MAC or serial");
  const editable = (command: Command): Command =>
    command.option("--name <name>", 'its name; "" for none')
      .option("--profile <profile>", "a profile's name or id");

  remote(
    group.command("list").description("list access points")
      .addOption(new Option("--approval <state>").choices(["pending", "approved"]))
      .addOption(new Option("--online <state>").choices(["true", "false"]))
      .option("--node <name>", "those connected to this node")
      .option("--search <text>", "part of a name or MAC"),
    ({ api, options }: Remote<Query>) => api.list<AccessPointView>("/access-points", options),
    asTable(COLUMNS),
  );
  remote(
    forOne("show", "show one"),
    ({ api, args }) => api.send("GET", path`/access-points/${args[0]}`),
  );
  remote(
    editable(forOne("add", "add one, as pending")),
    async ({ api, args, options }: Remote<EditOptions>) =>
      api.send<AccessPointView>("POST", "/access-points", {
        mac: args[0],
        ...await changesFrom(api, options),
      }),
    asRow,
  );
  remote(
    editable(forOne("update", "change its name, profile or radios"))
      .option("--enable <bands>", "radios to turn on, such as 2G,5G", bandList)
      .option("--disable <bands>", "radios to turn off", bandList),
    async ({ api, args, options }: Remote<EditOptions>) =>
      api.send<AccessPointView>(
        "PATCH",
        path`/access-points/${args[0]}`,
        someChange(await changesFrom(api, options)),
      ),
    asRow,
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
    forOne("expected", "print what it should run").option(
      "--at <time>",
      "a past instant, ISO 8601",
    ),
    ({ api, args, options }: Remote<{ at?: string }>) =>
      api.send("GET", withQuery(path`/access-points/${args[0]}/expected-state`, options)),
    prettyJson,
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
    forOne("delete", "delete it and drop its connection"),
    ({ api, args }) => api.send("DELETE", path`/access-points/${args[0]}`),
    () => "Deleted.",
  );
}
