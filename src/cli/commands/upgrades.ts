import type { Command } from "commander";
import type { UpgradeAnswer } from "../../adapters/http/routes/firmware-assignments.ts";
import type { AccessPointView } from "../../adapters/http/schemas.ts";
import type { AssignmentView, RolloutView } from "../../projections/firmware/views.ts";
import { type ApiClient, path } from "../api-client.ts";
import { failAfterPrinting, follow } from "../follow.ts";
import { printable, table } from "../output.ts";
import { asTable, type Remote, remote } from "../remote.ts";
import { findImage, IMAGE_HELP } from "./firmware.ts";
import { paceFlags, paceOf, type PaceOptions, ROLLOUT_COLUMNS } from "./rollouts.ts";

interface Whom {
  ap?: string;
  profile?: string;
  model?: string;
}

const UNDER_WAY = ["ordered", "downloading", "flashing"];

function toWhom(command: Command): Command {
  return command.option("--ap <mac>").option("--profile <profile>", "or its APs of one model")
    .option("--model <model>", "such as cig_wf196");
}

async function routeFor(api: ApiClient, { ap, profile, model }: Whom): Promise<string> {
  if (!ap === !profile) throw new Error("Give either --ap or --profile");
  if (ap) return path`/access-points/${ap}/firmware`;
  if (!model) throw new Error("--profile needs --model");
  return path`/profiles/${await api.idOf("/profiles", "profile", profile!)}/firmware/${model}`;
}

function accessPoint(api: ApiClient, mac: string): Promise<AccessPointView> {
  return api.send("GET", path`/access-points/${mac}`);
}

async function install(
  { api, args: [mac, given], options }: Remote<{ wait: boolean }>,
  way: "sync" | "upgrade",
): Promise<UpgradeAnswer> {
  const image = given
    ? await findImage(api, given, (await accessPoint(api, mac)).compatible)
    : null;
  const route = path`/access-points/${mac}/firmware/${way}`;
  const answer = await api.send<UpgradeAnswer>("POST", route, { firmwareId: image?.id });
  if (!answer.started || !options.wait) return answer;
  const { upgrade } = await follow(
    await accessPoint(api, mac),
    () => accessPoint(api, mac),
    ({ upgrade }) => UNDER_WAY.find((status) => status === upgrade?.status) ?? null,
  );
  if (upgrade?.status !== "succeeded") failAfterPrinting();
  return { started: true, reason: `${upgrade?.status}: ${upgrade?.reason}` };
}

export function addUpgradeCommands(group: Command): void {
  remote(
    paceFlags(
      toWhom(
        group.command("assign").description("require an image, and roll it out").argument(
          "<image>",
          IMAGE_HELP,
        ),
      ),
    ),
    async ({ api, args, options: { ap, profile, model, ...pace } }: Remote<Whom & PaceOptions>) => {
      const image = await findImage(
        api,
        args[0],
        ap ? (await accessPoint(api, ap)).compatible : model,
      );
      const route = await routeFor(api, { ap, profile, model: model ?? image.compatibility });
      return api.send<AssignmentView>("PUT", route, { firmwareId: image.id, ...paceOf(pace) });
    },
    async ({ rolloutId }, api) =>
      `${
        table([await api.send<RolloutView>("GET", `/rollouts/${rolloutId}`)], ROLLOUT_COLUMNS)
      }\n\n\`airledger rollout show ${rolloutId}\` gives each AP's state and its reason.`,
  );
  remote(
    toWhom(group.command("unassign").description("take an assignment back")),
    async ({ api, options }: Remote<Whom>) => api.send("DELETE", await routeFor(api, options)),
    () => "It is not assigned now.",
  );
  remote(
    group.command("assignments").description("list the assignments"),
    ({ api }) => api.list<AssignmentView>("/firmware-assignments"),
    async ({ items }, api) => {
      const nameOf = await api.namesIn("/profiles");
      return table(items, {
        TO: ({ serial, profileId, compatibility }) =>
          serial ?? `${nameOf(profileId!)}, ${compatibility}`,
        VERSION: (one) => one.version,
        IMAGE: (one) => one.firmwareId,
        ROLLOUT: (one) => one.rolloutId,
      });
    },
  );
  remote(
    group.command("status").description("list what each AP runs, and what it should"),
    ({ api }) => api.list<AccessPointView>("/access-points"),
    asTable<AccessPointView>({
      AP: (ap) => ap.serial,
      NAME: (ap) => ap.name,
      MODEL: (ap) => ap.compatible,
      RUNS: (ap) => ap.firmwareVersion,
      REQUIRED: (ap) => ap.requiredFirmware?.version,
      STATUS: (ap) => ap.firmwareStatus,
      "LAST UPGRADE": (ap) => ap.upgrade?.status,
      REASON: (ap) =>
        ap.firmwareStatus === "current" ? null : ap.firmwareReason ?? ap.upgrade?.reason,
    }),
  );
  const ways = {
    sync: "upgrade an AP now, if the image is higher",
    upgrade: "flash an AP now, whatever it runs",
  };
  for (const way of ["sync", "upgrade"] as const) {
    remote(
      group.command(way).description(ways[way]).argument("<mac>")
        .argument("[image]", "(default: the required one)").option(
          "--no-wait",
          "start it and return",
        ),
      (call: Remote<{ wait: boolean }>) => install(call, way),
      ({ reason }) => printable(reason),
    );
  }
  remote(
    group.command("cancel").description("cancel an AP's upgrade").argument("<mac>"),
    ({ api, args }) => api.send("POST", path`/access-points/${args[0]}/firmware/cancel`),
    () => "No upgrade is under way now.",
  );
}
