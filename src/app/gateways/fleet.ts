import pLimit from "p-limit";
import type { Gateway } from "../../domain/gateways/decider.ts";
import { isMember } from "../../projections/gateways/membership.ts";
import { whyNotAdmit } from "../../projections/pki/admission.ts";
import { accessPointState } from "../../projections/models/models.ts";
import type { ApSessions } from "../link/ap-sessions.ts";
import {
  type DeviceReport,
  type GatewayApi,
  type GatewayDevice,
  GatewayFailure,
} from "../ports/gateway.ts";
import { type Services, systemOrigin } from "../runtime/services.ts";
import { GatewayLink } from "./gateway-link.ts";
import { AT_ONCE } from "./imports.ts";
import { noteUplink } from "./uplinks.ts";

/** APs report every minute. One that Kafka has not spoken of for this long is polled. */
export const KAFKA_SILENCE_MS = 150_000;

/** An AP's reports can end a hold with no new configuration to show for it. */
const HELD_REREAD_MS = 300_000;

type Connection = NonNullable<GatewayDevice["connection"]>;

interface Member {
  link: GatewayLink;
  /** What the gateway showed when its reports were last read. Undefined before that. */
  readAt?: Connection["activity"];
  /** The gateway's connection is older than ours, so its last reports may be in the log. */
  resumed: boolean;
  heardByKafka: number;
  lastReports: Partial<Record<DeviceReport["method"], string>>;
}

/** Holds a session for each AP that one gateway shows as connected. */
export class GatewayFleet {
  readonly #members = new Map<string, Member>();
  /** By serial: when its management interface was last read, and what the gateway showed then. */
  readonly #uplinkReads = new Map<string, { shown: string; time: number }>();

  constructor(
    private readonly services: Services,
    private readonly sessions: ApSessions,
    private readonly gateway: Pick<Gateway, "id" | "telemetry">,
    private readonly lookAgain: () => void,
  ) {}

  get size(): number {
    return this.#members.size;
  }

  async follow(api: GatewayApi, devices: GatewayDevice[], byKafka: boolean): Promise<void> {
    const listed = new Map(devices.map((device) => [device.serial, device]));
    const serials = new Set([...this.#members.keys(), ...listed.keys()]);
    let failure: unknown;
    await pLimit(AT_ONCE).map(serials, async (serial) => {
      try {
        if (!failure) await this.#followOne(api, serial, listed.get(serial), byKafka);
      } catch (error) {
        // What the gateway cannot say of one AP is no reason to lose the others.
        if (error instanceof GatewayFailure && error.kind === "refused") return;
        failure ??= error;
      }
    });
    if (failure) throw failure;
  }

  async takeFromKafka(serial: string, report: DeviceReport): Promise<void> {
    const member = this.#members.get(serial);
    if (!member) return;
    if (report.method === "state") member.heardByKafka = this.services.clock.now();
    await this.#take(member, report);
  }

  async dropAll(reason: string): Promise<void> {
    const links = [...this.#members.values()].map(({ link }) => link);
    this.#members.clear();
    for (const { session } of links) session.drop(reason);
    await Promise.all(links.map(({ ended }) => ended));
  }

  async #followOne(
    api: GatewayApi,
    serial: string,
    device: GatewayDevice | undefined,
    byKafka: boolean,
  ): Promise<void> {
    const { ledger, clock } = this.services;
    const link = this.#members.get(serial)?.link;
    // A device can slip between two pages of the list.
    if (!device && !link?.ended && await api.isConnected(serial)) return;
    const connection = device?.connection;
    if (link && (link.ended || link.session.peer.gateway!.session !== connection?.session)) {
      link.close(connection ? "It connected to the gateway anew" : "It has left the gateway");
      await link.ended;
      this.#members.delete(serial);
    }
    if (!device || !isMember(ledger.models, this.gateway.id, serial)) {
      return void this.#uplinkReads.delete(serial);
    }
    await this.#followUplink(api, device);
    if (!connection) return;
    const member = this.#members.get(serial) ?? await this.#open(api, device, connection);
    if (!member) return;
    if (connection.uuid !== null) {
      const command = { type: "NoteRunningUuid", uuid: connection.uuid, source: "memory" } as const;
      await ledger.accessPoint(serial, command, systemOrigin(this.services));
    }
    const isFirst = member.readAt === undefined;
    const isQuiet = connection.activity !== null && connection.activity === member.readAt;
    const isHeard = byKafka && clock.now() - member.heardByKafka < KAFKA_SILENCE_MS;
    if (!this.gateway.telemetry || isQuiet || (isHeard && !isFirst)) return;
    for (const report of await api.lastReports(serial)) {
      if (isFirst && member.resumed) member.lastReports[report.method] = report.identity;
      await this.#take(member, report);
    }
    member.readAt = connection.activity;
  }

  async #followUplink(api: GatewayApi, { serial, connection }: GatewayDevice): Promise<void> {
    const { ledger: { models }, clock } = this.services;
    const shown = `${connection?.session} ${connection?.uuid}`;
    const time = clock.now();
    const last = this.#uplinkReads.get(serial);
    const isHeld = accessPointState(models, serial).gateway.uplink !== null;
    if (last?.shown === shown && !(isHeld && time - last.time >= HELD_REREAD_MS)) return;
    await noteUplink(this.services, api, serial);
    this.#uplinkReads.set(serial, { shown, time });
  }

  async #open(
    api: GatewayApi,
    { serial, firmware }: GatewayDevice,
    { session, address, uuid, cause }: Connection,
  ): Promise<Member | undefined> {
    const { ledger: { models }, clock } = this.services;
    const credential = { serial, authorityId: null, certificateFingerprint: "", foreign: true };
    if (whyNotAdmit(models, credential)) return undefined;
    const capabilities = await api.capabilities(serial);
    if (!isMember(models, this.gateway.id, serial)) return undefined;
    const known = accessPointState(models, serial).gateway.session;
    const peer = { ...credential, address, gateway: { id: this.gateway.id, session } };
    const link = new GatewayLink(this.services, this.sessions, api, peer, this.lookAgain);
    const member = { link, resumed: known === session, heardByKafka: clock.now(), lastReports: {} };
    // Why it connected, perhaps weeks ago, must not be taken for a reboot or a crash just now.
    const reason = known === null || member.resumed ? null : cause;
    // The gateway goes on showing the uuid from before a push until the AP next reports.
    const params = { serial, uuid: member.resumed ? null : uuid, firmware, reason, capabilities };
    const greeting = link.deliver({ method: "connect", params });
    this.#members.set(serial, member);
    await greeting;
    return member;
  }

  async #take(member: Member, { method, params, identity }: DeviceReport): Promise<void> {
    if (member.lastReports[method] === identity) return;
    member.lastReports[method] = identity;
    await member.link.deliver({ method, params });
  }
}
