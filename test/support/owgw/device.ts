import { BOARDS, greeting, neighbours } from "../../../src/simulator/boards.ts";

export const THEIR_SECRETS = ["their passphrase", "their radius secret", "wpa_passphrase=raw one"];

/** An AP as a gateway knows it. A test sets `answers` to change what it replies. */
export class Device {
  deviceType = "ap";
  connected = true;
  sessionId = 1;
  connectReason = "coldboot";
  rxBytes = 1;
  uuid = 1_700_000_000;
  state = null;
  health = null;
  /** Every command that reached it. */
  commands = [];
  /** By command: gives its status, or null for no answer. */
  answers = {};
  configuration = {
    uuid: this.uuid,
    "config-raw": [["set", "wireless.x", THEIR_SECRETS[2]]],
    interfaces: [{
      name: "WAN",
      ssids: [{
        name: "Theirs",
        encryption: { proto: "psk2", key: THEIR_SECRETS[0] },
        radius: { authentication: { secret: THEIR_SECRETS[1] } },
      }],
    }],
  };

  constructor(serial, fields) {
    const { firmware, capabilities } = greeting(BOARDS[0], serial, 1, "coldboot");
    Object.assign(this, { serial, firmware, capabilities }, fields);
  }

  reconnect(connectReason, fields) {
    Object.assign(this, { connected: true, connectReason, sessionId: this.sessionId + 1 }, fields);
  }

  report(state, sanity) {
    this.state = state;
    this.rxBytes++;
    if (sanity !== undefined) this.health = { sanity, recorded: this.rxBytes };
  }

  sent(command) {
    return this.commands.filter((one) => one.command === command);
  }

  async obey(command, body) {
    this.commands.push({ command, ...body });
    if (this.answers[command]) return await this.answers[command](body);
    const scan = command === "wifiscan" &&
      { scan: neighbours(BOARDS[0], this.serial, body.bandwidth) };
    return { error: 0, text: "Success", ...scan };
  }
}
