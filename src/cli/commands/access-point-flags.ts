import { type Command, Option } from "commander";
import { BANDS } from "../../domain/shared/band.ts";
import type { ApiClient } from "../api-client.ts";
import { bandList, numberOr, orNull, type PerBand, perBandValues } from "../flags.ts";

export interface AccessPointOptions {
  name?: string;
  location?: string;
  profile?: string;
  room?: string;
  greEndpoint?: string;
  leds?: string;
  enable?: string[];
  disable?: string[];
  channel?: PerBand<number | null>;
  secondChannel?: [number | null];
  width?: PerBand<number | null>;
  txPower?: PerBand<number | null>;
}

export function accessPointFlags(command: Command): Command {
  const inherited = perBandValues(numberOr("inherit"));
  return command.option("--name <name>", 'its name; "" for none')
    .option("--location <text>", 'where it hangs; "" for none')
    .option("--profile <profile>", "a profile's name or id")
    .option("--room <room>", "a room's name or id, or none")
    .option("--gre-endpoint <address>", "in place of every WLAN's GRE gateway, or none")
    .addOption(new Option("--leds <state>").choices(["on", "off", "inherit"]))
    .option("--enable <bands>", "radios to turn on, such as 2G,5G", bandList)
    .option("--disable <bands>", "radios to turn off", bandList)
    .option("--channel <band=number>", "such as 2G=6,5G=auto", perBandValues(numberOr("auto")))
    .option(
      "--second-channel <number>",
      "for a second 5G radio, or auto",
      (text) => [numberOr("auto")(text)],
    )
    .option("--width <band=MHz>", "such as 5G=80,6G=inherit", inherited)
    .option("--tx-power <band=dBm>", "such as 2G=12,5G=inherit, or one for all", inherited);
}

function radiosBody(options: AccessPointOptions): object | undefined {
  const { enable = [], disable = [], channel, secondChannel, width, txPower } = options;
  const both = enable.find((band) => disable.includes(band));
  if (both) throw new Error(`${both} is in both --enable and --disable`);
  const radios: Record<string, object> = Object.fromEntries(
    [...enable, ...disable].map((band) => [band, { enabled: enable.includes(band) }]),
  );
  for (const band of BANDS) {
    const overrides = {
      channel: channel?.[band],
      secondChannel: band === "5G" ? secondChannel?.[0] : undefined,
      width: width?.[band],
      txPower: txPower?.[band],
    };
    if (JSON.stringify(overrides) !== "{}") radios[band] = { ...radios[band], ...overrides };
  }
  return Object.keys(radios).length > 0 ? radios : undefined;
}

export async function accessPointBody(
  api: ApiClient,
  options: AccessPointOptions,
): Promise<object> {
  const { name, location, profile, room, greEndpoint, leds } = options;
  return {
    name: orNull(name, ""),
    location: orNull(location, ""),
    profileId: profile && await api.idOf("/profiles", "profile", profile),
    roomId: room === "none" || room === "" ? null : room && await api.idOf("/rooms", "room", room),
    greEndpoint: orNull(greEndpoint, "none"),
    leds: orNull(leds, "inherit"),
    radios: radiosBody(options),
  };
}
