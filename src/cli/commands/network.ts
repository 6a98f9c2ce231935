import { type Command, Option } from "commander";
import type { ProfileView, WlanView, ZoneView } from "../../adapters/http/schemas.ts";
import { Encryption } from "../../domain/network/model.ts";
import type { ApiClient } from "../api-client.ts";
import { askSecret } from "../ask-secret.ts";
import { type Columns, table } from "../output.ts";
import * as cli from "../remote.ts";

interface Collection<Item, Options> {
  command: string;
  noun: string;
  columns(api: ApiClient): Columns<Item> | Promise<Columns<Item>>;
  addOptions(command: Command): Command;
  toBody(options: Options, api: ApiClient): object | Promise<object>;
}

function addCollection<Item, Options>(
  program: Command,
  collection: Collection<Item, Options>,
): void {
  const { command, noun, columns, addOptions, toBody } = collection;
  const route = `/${command}s`;
  const group = program.command(command).description(`list, create and change ${noun}s`);
  const forOne = (name: string, help: string): Command =>
    group.command(name).description(help).argument(`<${command}>`, "its name or id");
  const routeOf = async ({ api, args }: cli.Remote<unknown>): Promise<string> =>
    `${route}/${await api.idOf(route, noun, args[0])}`;

  cli.remote(
    group.command("list").description(`list ${noun}s`),
    ({ api }) => api.list<Item>(route),
    async ({ items }, api) => table(items, await columns(api)),
  );
  cli.remote(forOne("show", "show one"), async (call) => call.api.send("GET", await routeOf(call)));
  cli.remote(
    addOptions(group.command("create").description("create one")),
    async ({ api, options }: cli.Remote<Options>) =>
      api.send("POST", route, await toBody(options, api)),
  );
  cli.remote(
    addOptions(forOne("update", "change one")),
    async (call: cli.Remote<Options>) =>
      call.api.send(
        "PATCH",
        await routeOf(call),
        cli.someChange(await toBody(call.options, call.api)),
      ),
  );
  cli.remote(
    forOne("delete", "delete one"),
    async (call) => call.api.send("DELETE", await routeOf(call)),
    () => "Deleted.",
  );
}

interface WlanOptions {
  psk?: string;
  vlan?: number | string;
  profiles?: string[];
}

export function addNetworkCommands(program: Command): void {
  addCollection<WlanView, WlanOptions>(program, {
    command: "wlan",
    noun: "WLAN",
    async columns(api) {
      const profileName = await api.namesIn("/profiles");
      return {
        ID: (wlan) => wlan.id,
        NAME: (wlan) => wlan.name,
        SSID: (wlan) => wlan.ssid,
        ENCRYPTION: (wlan) => wlan.encryption,
        BANDS: (wlan) => wlan.bands,
        VLAN: (wlan) => wlan.vlan,
        PROFILES: (wlan) => wlan.profileIds.map(profileName),
      };
    },
    addOptions: (command) =>
      command.option("--ssid <ssid>", "the name that is broadcast")
        .option("--name <name>", "for operators only (at first: the SSID)")
        .addOption(new Option("--encryption <kind>").choices(Encryption.options))
        .option("--psk <key>", "the passphrase; - asks for it or reads standard input")
        .option("--bands <bands>", "any of 2G,5G,6G (at first: 2G,5G)", cli.bandList)
        .option("--vlan <id>", "1 to 4050, or none", cli.wholeNumberOr("none"))
        .option(
          "--profiles <profiles>",
          "names or ids, with commas (at first: the default)",
          cli.commaList,
        ),
    toBody: async ({ psk, vlan, profiles, ...rest }, api) => ({
      ...rest,
      psk: psk === "-" ? await askSecret("Passphrase") : psk,
      vlan: cli.orNull(vlan, "none"),
      profileIds: profiles &&
        await Promise.all(profiles.map((profile) => api.idOf("/profiles", "profile", profile))),
    }),
  });

  addCollection<ProfileView, { zone?: string }>(program, {
    command: "profile",
    noun: "profile",
    async columns(api) {
      const zoneName = await api.namesIn("/zones");
      return {
        ID: (profile) => profile.id,
        NAME: (profile) => profile.name,
        DEFAULT: (profile) => profile.default,
        ZONE: (profile) => zoneName(profile.zoneId),
      };
    },
    addOptions: (command) =>
      command.option("--name <name>").option("--zone <zone>", "a zone's name or id")
        .option("--default", "give it to new APs and WLANs"),
    toBody: async ({ zone, ...rest }, api) => ({
      ...rest,
      zoneId: zone && await api.idOf("/zones", "zone", zone),
    }),
  });

  addCollection<ZoneView, { country?: string }>(program, {
    command: "zone",
    noun: "zone",
    columns: () => ({
      ID: (zone) => zone.id,
      NAME: (zone) => zone.name,
      COUNTRY: (zone) => zone.country,
    }),
    addOptions: (command) =>
      command.option("--name <name>")
        .option("--country <code>", "such as GB; none leaves each AP in its own"),
    toBody: ({ country, ...rest }) => ({ ...rest, country: cli.orNull(country, "none") }),
  });
}
