import { type Command, InvalidArgumentError } from "commander";
import type { SettingsView } from "../../adapters/http/schemas.ts";
import { BANDS, perBand } from "../../domain/shared/band.ts";
import * as flags from "../flags.ts";
import { type Remote, remote, someChange } from "../remote.ts";

interface SettingsOptions {
  autoApprove?: boolean;
  defaultRadios?: string[];
  messageRetention?: number | string;
  scanRetention?: number | string;
  offlineGrace?: number;
  thresholds?: object;
  adoptionNtp?: string;
  controllerAddress?: string;
  firmwareCatalogue?: string;
  feed?: boolean;
  feedDays?: number | string;
  feedMegabytes?: number | string;
  feedReplicas?: number;
}

function radioStatus(enabled: string[]): object {
  const unknown = enabled.find((band) => ![...BANDS, "NONE"].includes(band));
  if (unknown) {
    throw new Error(`--default-radios takes ${BANDS.join(", ")} or none, not ${unknown}`);
  }
  return perBand((band) => enabled.includes(band) ? "auto" : "disabled");
}

function thresholds(text: string): object {
  return Object.fromEntries(
    flags.commaList(text).map((item) => {
      const [name, value] = item.split("=");
      if (!value) throw new InvalidArgumentError("It must be like clientCount=40,snr=off.");
      return [name, value === "off" ? null : flags.decimal(value)];
    }),
  );
}

function bodyOf(options: SettingsOptions): object {
  const feed = {
    publish: options.feed,
    maxAgeDays: flags.orNull(options.feedDays, "forever"),
    maxMegabytes: flags.orNull(options.feedMegabytes, "unlimited"),
    replicas: options.feedReplicas,
  };
  return {
    autoApprove: options.autoApprove,
    defaultRadioStatus: options.defaultRadios && radioStatus(options.defaultRadios),
    messageRetentionDays: flags.orNull(options.messageRetention, "forever"),
    scanRetentionDays: flags.orNull(options.scanRetention, "forever"),
    offlineGraceMinutes: options.offlineGrace,
    noticeThresholds: options.thresholds,
    adoptionNtpServers: options.adoptionNtp,
    controllerAddress: flags.orNull(options.controllerAddress, "auto"),
    firmwareCatalogueUrl: options.firmwareCatalogue,
    feed: Object.values(feed).some((value) => value !== undefined) ? feed : undefined,
  };
}

export function addSettingsCommands(program: Command): void {
  const group = program.command("settings").description("show and change the settings");
  const days = flags.wholeNumberOr("forever");
  remote(group.command("show").description("show them"), ({ api }) => api.send("GET", "/settings"));
  remote(
    group.command("update").description("change them")
      .addOption(flags.onOff("--auto-approve", "approve APs as they connect or are found"))
      .option(
        "--default-radios <bands>",
        "radios turned on at approval: 2G,5G,6G or none",
        flags.bandList,
      )
      .option("--message-retention <days>", "how long AP frames are kept, or forever", days)
      .option("--scan-retention <days>", "the same for Wi-Fi scans", days)
      .option("--offline-grace <minutes>", "before an absent AP opens a notice", flags.numberOr())
      .option(
        "--thresholds <name=value>",
        "for notices, such as clientCount=40,snr=off",
        thresholds,
      )
      .option("--adoption-ntp <hosts>", "given to APs whose zone names no NTP server")
      .option("--controller-address <address>", "for APs' /etc/hosts, or auto")
      .option("--firmware-catalogue <url>", "an S3 bucket like TIP's, or a .json list of builds")
      .addOption(flags.onOff("--feed", "publish events to JetStream, if there is a NATS server"))
      .option("--feed-days <days>", "how long JetStream keeps them, or forever", days)
      .option(
        "--feed-megabytes <size>",
        "and how much, or unlimited",
        flags.wholeNumberOr("unlimited"),
      )
      .option("--feed-replicas <count>", "on how many NATS servers", flags.wholeNumber),
    ({ api, options }: Remote<SettingsOptions>) =>
      api.send("PATCH", "/settings", someChange(bodyOf(options))),
  );
  remote(
    group.command("antenna-gain").description("set a model's antenna gain, which no AP reports")
      .argument("<model>", "as `compatible` in `ap show`").argument(
        "<band=dB>",
        "such as 2G=4.5,5G=6, or none",
      ),
    async ({ api, args: [model, gains = ""] }) => {
      const { antennaGain: { [model]: _, ...others }, etag } = await api.send<SettingsView>(
        "GET",
        "/settings",
      );
      const own = gains === "none" ? {} : { [model]: flags.perBandValues(flags.decimal)(gains) };
      return api.send("PATCH", "/settings", { antennaGain: { ...others, ...own } }, {
        ifMatch: etag,
      });
    },
  );
  remote(
    program.command("status").description("show the version, option 224 and the CA's fingerprint"),
    ({ api }) => api.send("GET", "/system"),
  );
}
