import { type Command, Option } from "commander";
import { BANDS, perBand } from "../../domain/band.ts";
import { bandList, orNull, wholeNumberOr } from "../flags.ts";
import { type Remote, remote, someChange } from "../remote.ts";

interface SettingsOptions {
  autoApprove?: string;
  defaultRadios?: string[];
  messageRetention?: number | string;
  scanRetention?: number | string;
}

function radioStatus(enabled: string[]): object {
  const unknown = enabled.find((band) => ![...BANDS, "NONE"].includes(band));
  if (unknown) {
    throw new Error(`--default-radios takes ${BANDS.join(", ")} or none, not ${unknown}`);
  }
  return perBand((band) => enabled.includes(band) ? "auto" : "disabled");
}

export function addSettingsCommands(program: Command): void {
  const group = program.command("settings").description("show and change the settings");
  remote(group.command("show").description("show them"), ({ api }) => api.send("GET", "/settings"));
  remote(
    group.command("update").description("change them")
      .addOption(
        new Option("--auto-approve <state>", "approve APs as they connect").choices(["on", "off"]),
      )
      .option(
        "--default-radios <bands>",
        "radios turned on at approval: 2G,5G,6G or none",
        bandList,
      )
      .option(
        "--message-retention <days>",
        "how long AP frames are kept, or forever",
        wholeNumberOr("forever"),
      )
      .option("--scan-retention <days>", "the same for Wi-Fi scans", wholeNumberOr("forever")),
    (
      { api, options: { autoApprove, defaultRadios, messageRetention, scanRetention } }: Remote<
        SettingsOptions
      >,
    ) =>
      api.send(
        "PATCH",
        "/settings",
        someChange({
          autoApprove: autoApprove && autoApprove === "on",
          defaultRadioStatus: defaultRadios && radioStatus(defaultRadios),
          messageRetentionDays: orNull(messageRetention, "forever"),
          scanRetentionDays: orNull(scanRetention, "forever"),
        }),
      ),
  );
  remote(
    program.command("status").description("show the version, option 224 and the CA's fingerprint"),
    ({ api }) => api.send("GET", "/system"),
  );
}
