import { type Command, Option } from "commander";
import type { ChangeReport, WlanView } from "../../adapters/http/schemas.ts";
import { Encryption } from "../../domain/network/model.ts";
import type { ApiClient } from "../api-client.ts";
import { secretFrom } from "../ask-secret.ts";
import { bandList, commaListOrNone, orNull, wholeNumberOr } from "../flags.ts";
import { editing, type EditOptions, sendEdit, showEdit } from "../edit.ts";
import { table } from "../output.ts";
import { type Remote, remote, someChange } from "../remote.ts";
import { addCollection, type Collection } from "./collection.ts";
import { radiusBody, radiusFlags, type RadiusOptions, warnOfOtherSecrets } from "./radius-flags.ts";
import { WLAN_FIELDS } from "../../domain/network/kinds/wlan.ts";

interface KeyOptions {
  psk?: string;
  vlan?: number | string;
}

interface WlanOptions extends RadiusOptions {
  encryption?: string;
  psk?: string;
  bands?: string[];
  profiles?: string[];
}

const PSK_HELP = "the passphrase; - asks for it or reads standard input";

const WLANS: Collection<WlanView, WlanOptions> = {
  kind: "wlan",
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
      GRE: (wlan) => wlan.greGateway,
    };
  },
  fieldTable: WLAN_FIELDS,
  addOptions: (command) =>
    radiusFlags(
      command.addOption(new Option("--encryption <kind>").choices(Encryption.options))
        .option("--psk <key>", PSK_HELP)
        .option("--bands <bands>", "any of 2G,5G,6G (at first: 2G,5G)", bandList)
        .option(
          "--profiles <profiles>",
          "names or ids, with commas, or none (at first: the default)",
          commaListOrNone,
        ),
    ),
  async toBody(options, api, id) {
    if (id && options.radiusSecret) warnOfOtherSecrets(await wlanNamed(api, id), options);
    const { encryption, psk, bands, profiles } = options;
    return {
      encryption,
      bands,
      psk: await secretFrom(psk, "Passphrase"),
      radius: await radiusBody(options),
      profileIds: profiles && await api.idsOf("/profiles", "profile", profiles),
    };
  },
};

type Key = WlanView["psks"][number];

async function wlanNamed(api: ApiClient, nameOrId: string): Promise<WlanView> {
  return api.send("GET", `/wlans/${await api.idOf("/wlans", "WLAN", nameOrId)}`);
}

/** The API takes the whole list, so the ETag keeps this from undoing another operator's key. */
async function replaceKey(
  { api, args: [nameOrId, name = ""], options: { dryRun, ifMatch } }: Remote<EditOptions>,
  replacement: (name: string, current: Key | undefined) => object[],
): Promise<WlanView | ChangeReport> {
  const { id, psks, etag } = await wlanNamed(api, nameOrId);
  const current = psks.find((key) => key.name.toLowerCase() === name.toLowerCase());
  const body = { psks: [...replacement(name, current), ...psks.filter((key) => key !== current)] };
  const edit = { action: "update", kind: "wlan", id, fields: body } as const;
  return sendEdit<WlanView>(api, edit, { dryRun, ifMatch: ifMatch ?? etag });
}

function keyTable({ psks }: WlanView): string {
  return table(psks, { NAME: (key) => key.name, VLAN: (key) => key.vlan });
}

export function addWlanCommands(program: Command): void {
  const keys = addCollection(program, WLANS).command("key")
    .description("manage a wpa2 WLAN's further passphrases, each with its VLAN");
  const forWlan = (name: string, help: string): Command =>
    keys.command(name).description(help).argument("<wlan>", "its name or id");

  remote(forWlan("list", "list them"), ({ api, args }) => wlanNamed(api, args[0]), keyTable);
  remote(
    editing(forWlan("set", "add or change one")).argument("<name>").option("--psk <key>", PSK_HELP)
      .option("--vlan <id>", "1 to 4050, or none for the WLAN's own", wholeNumberOr("none")),
    async (call: Remote<KeyOptions & EditOptions>) => {
      const { psk, vlan } = call.options;
      someChange({ psk, vlan });
      const key = {
        psk: await secretFrom(psk, "Passphrase"),
        ...vlan && { vlan: orNull(vlan, "none") },
      };
      return replaceKey(call, (name, current) => [{ name, ...current, ...key }]);
    },
    showEdit(keyTable),
  );
  remote(
    editing(forWlan("delete", "delete one")).argument("<name>"),
    (call: Remote<EditOptions>) =>
      replaceKey(call, (name, current) => {
        if (!current) throw new Error(`There is no key ${JSON.stringify(name)}`);
        return [];
      }),
    showEdit(keyTable),
  );
}
