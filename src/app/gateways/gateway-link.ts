import { messageOf, Refusal } from "../../domain/shared/errors.ts";
import type { Frame } from "../../domain/messages/frame.ts";
import { clipped } from "../../domain/shared/text.ts";
import { whyReadOnly } from "../../projections/gateways/membership.ts";
import { accessPointState } from "../../projections/models/models.ts";
import type { ApSession } from "../link/ap-session.ts";
import type { ApSessions } from "../link/ap-sessions.ts";
import type { Peer } from "../link/ap-session.ts";
import type { ApLink, ApRequest, ConfigureRequest, PreparedRequest } from "../ports/ap-link.ts";
import { type DeviceAnswer, type GatewayApi, GatewayFailure } from "../ports/gateway.ts";
import { type Services, systemOrigin } from "../runtime/services.ts";
import { noteUplink } from "./uplinks.ts";

const encoder = new TextEncoder();

/** The way to one AP through a gateway. To its session it looks like a WebSocket. */
export class GatewayLink implements ApLink {
  readonly session: ApSession;
  /** Set once it is closed. It resolves when the log says so. */
  ended: Promise<void> | undefined;
  #frames: Promise<unknown> = Promise.resolve();
  /** A gateway takes one command at a time for an AP. */
  #commands: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly services: Services,
    private readonly sessions: ApSessions,
    private readonly api: GatewayApi,
    peer: Peer,
    private readonly onAnswer: () => void,
  ) {
    this.session = sessions.open(peer, this);
  }

  /** Resolves once the frame is durable. Never rejects. */
  deliver(message: Frame): Promise<unknown> {
    if (this.ended) return Promise.resolve();
    const frame = { jsonrpc: "2.0", ...message };
    const text = JSON.stringify(frame);
    return this.#frames = this.#frames
      .then(() =>
        this.session.receive({ raw: encoder.encode(text), frame, text, compressed: false })
      )
      .catch((error: unknown) => this.#giveUp(error));
  }

  checkUplink(): Promise<void> {
    return noteUplink(this.services, this.api, this.session.serial);
  }

  prepareConfigure({ serial, uuid, config }: ConfigureRequest): PreparedRequest {
    const { ledger } = this.services;
    const push = async (): Promise<void> => {
      const { lastPush } = accessPointState(ledger.models, serial);
      if (lastPush?.uuid !== uuid || whyReadOnly(ledger.models, serial)) return;
      const origin = systemOrigin(this.services);
      try {
        const answer = await this.api.configure(serial, uuid, config);
        if ("unanswered" in answer) throw new GatewayFailure(answer.unanswered, "unreachable");
        const to = answer.uuid ?? uuid;
        await ledger.accessPoint(serial, { type: "RenumberConfiguration", uuid, to }, origin);
        await this.deliver({ id: to, result: answer.result });
      } catch (error) {
        if (!(error instanceof GatewayFailure)) throw error;
        const reason = await this.#shown(error);
        if (error.kind === "refused") {
          await ledger.accessPoint(serial, { type: "NoteGatewayRefusal", uuid, reason }, origin);
        } else this.services.log.warn("A push will be tried again", { serial, reason });
      }
    };
    return { send: () => this.#queue(push) };
  }

  send(id: number, request: ApRequest): void {
    const { serial, requests } = this.session;
    this.#queue(async () => {
      // Its sender may have given up while it waited, and would be surprised by a late reboot.
      if (!requests.isAwaited(id)) return;
      let answer: DeviceAnswer;
      try {
        const readOnly = whyReadOnly(this.services.ledger.models, serial);
        if (readOnly) throw new Error(readOnly);
        answer = await this.api.send(serial, request);
      } catch (error) {
        return requests.fail(id, new Refusal("conflict", await this.#shown(error)));
      }
      if ("unanswered" in answer) {
        return requests.fail(id, new Refusal("unavailable", answer.unanswered));
      }
      await this.deliver({ id, result: answer.result });
      if (request.kind === "state") this.onAnswer();
    });
  }

  close(reason: string): void {
    this.ended ??= this.#frames.then(() => this.session.end(reason)).catch((error: unknown) => {
      const about = { serial: this.session.serial, error: messageOf(error) };
      this.services.log.error("Could not record a disconnect", about);
    });
  }

  #queue(command: () => Promise<void>): void {
    this.#commands = this.#commands.then(() => this.ended ? undefined : command())
      .catch((error: unknown) => this.#giveUp(error));
  }

  /** A gateway that finds fault with a configuration quotes from it. */
  async #shown(error: unknown): Promise<string> {
    const mask = await this.sessions.secrets.masker(this.session.serial);
    return clipped(mask(messageOf(error)), 500);
  }

  #giveUp(error: unknown): void {
    if (this.ended) return;
    const about = { serial: this.session.serial, error: messageOf(error) };
    this.services.log.error("Could not handle a message from a gateway", about);
    this.session.drop("The controller could not handle a message from the gateway");
  }
}
