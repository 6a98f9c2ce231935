import { randomBytes } from "node:crypto";
import { BOARDS, greeting } from "../../src/simulator/boards.ts";
import { until } from "./harness.ts";
import { upload, withMetadata } from "./images.ts";
import { answerTask, taskIn } from "./tasks.ts";

export const firmwareString = (version) => `OpenWrt 23.05 r1 / TIP-${version}-0000000`;

/** An image of the WF196 whose version is in its name. */
export async function namedImage(site, version) {
  const content = withMetadata(randomBytes(1_000));
  return { ...(await upload(site, content, `${version}.tar`)).json, content };
}

/** A scripted AP that applies configurations and runs scripts by itself, but upgrades when told. */
export class UpgradingAp {
  /** The `upgrade` requests so far. */
  upgrades = [];
  prepared = { error: 0, result: "" };
  #uuid = 1;
  #taken = 0;

  static async adopt(site, serial, version, board = BOARDS[0]) {
    const ap = Object.assign(new UpgradingAp(), {
      site,
      serial,
      version,
      board,
      identity: await site.enrol(serial),
    });
    await site.post(`/access-points/${serial}/approve`);
    await ap.connect("coldboot");
    await site.untilShown({ configStatus: "applied" }, serial);
    return ap;
  }

  async connect(reason = "socket", version = this.version) {
    const { site, serial } = this;
    const connections = async () =>
      (await site.events({ type: "AccessPointConnected", serial })).length;
    const before = await connections();
    const link = this.link = await site.dial(this.identity, { serial });
    link.socket.on("message", (data) => {
      const request = JSON.parse(data);
      if (request.method === "upgrade") this.upgrades.push(request);
      if (taskIn(request).STEP === "renew") this.finishRenewal = () => answerTask(link, request);
      else if (request.method === "script") {
        answerTask(link, request, this.prepared.result, this.prepared.error);
      }
      if (request.method === "configure") {
        link.answer(request, undefined, this.#uuid = request.params.uuid);
      }
    });
    this.version = version;
    link.greet({
      ...greeting(this.board, serial, this.#uuid, reason),
      firmware: firmwareString(version),
    });
    await until(async () => await connections() > before);
  }

  async hangUp() {
    this.link.socket.terminate();
    await this.site.untilShown({ online: false }, this.serial);
  }

  nextUpgrade() {
    const index = this.#taken++;
    return until(() => this.upgrades[index]);
  }

  answer(request, error = 0, text = "Triggering FW upgrade") {
    this.link.answer(request, { error, text }, this.#uuid);
  }

  /** Takes the next upgrade, and comes back running this version. */
  async flash(version) {
    this.answer(await this.nextUpgrade());
    await until(async () =>
      (await this.site.accessPoint(this.serial)).upgrade.status === "flashing"
    );
    await this.hangUp();
    await this.connect("upgrade", version);
  }

  async failDownload() {
    const request = await this.nextUpgrade();
    this.answer(
      request,
      2,
      `Download failed, cmd ${JSON.stringify(request.params.uri).replaceAll("/", "\\/")}`,
    );
  }
}

export function untilRollout(site, id, expected) {
  return until(async () => {
    const rollout = await site.get(`/rollouts/${id}`);
    const shown = { ...rollout, ...rollout.counts };
    const holds = ([name, value]) =>
      value instanceof RegExp ? value.test(shown[name]) : shown[name] === value;
    return Object.entries(expected).every(holds) && rollout;
  });
}
