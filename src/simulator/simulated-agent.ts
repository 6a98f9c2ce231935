import { type LedState, Repair } from "../domain/agent/report.ts";
import { variableIn } from "./scripts.ts";

const ECHOES = 5;

interface PingPlan {
  vlan: number | null;
  targets: string[];
  underlay: boolean;
  fault: string | null;
  mtu?: number;
}

export function inventedPings(
  { vlan, targets, underlay, fault, mtu = 1500 }: PingPlan,
  random: () => number,
): object {
  const inTunnel = { bytes: mtu, answered: fault !== "mtu" };
  function echoes(address: string, usualMs: number, fullSize = inTunnel): object {
    const rtts = Array.from({ length: ECHOES }, () => usualMs * (1 + random() ** 4))
      .filter(() => random() > 0.01).map((rtt) => Number(rtt.toFixed(3)));
    return { address, sent: ECHOES, rtts, fullSize };
  }
  const results = targets.map((target, index) => ({
    target,
    ...echoes(`198.51.100.${index + 1}`, 12 + 9 * index),
  }));
  const failed = fault === "mtu" ? null : fault;
  const lease = failed
    ? { targets: [] }
    : { address: "10.64.0.23", gateway: "10.64.0.1", gatewayFullSize: inTunnel, targets: results };
  return {
    client: vlan ? { vlan, failed, ...lease } : null,
    underlay: underlay ? echoes("192.0.2.1", 0.6, { bytes: 1500, answered: true }) : null,
  };
}

/** Reports as the agent does, with invented times. */
export class SimulatedAgent {
  /** Set it to make the test VLAN fail at DHCP, or lose full-size packets. */
  fault: "dhcp" | "mtu" | null = null;
  #settings = "";
  #blinkUntil = 0;

  constructor(private readonly version: string, private readonly random: () => number) {}

  learn(script: string, now: number): void {
    const seconds = variableIn(script, "BLINK_SECONDS");
    if (seconds === undefined) return;
    this.#settings = variableIn(script, "SETTINGS") ?? "";
    this.#blinkUntil = now + Number(seconds) * 1000;
  }

  /** The params of a report. */
  report(
    { clients, now, withPings, dark = false }: {
      clients: number;
      now: number;
      withPings: boolean;
      dark?: boolean;
    },
  ): object {
    const vlan = this.#setting("TEST_VLAN");
    const underlay = this.#setting("UNDERLAY");
    const failing = vlan ? this.fault : null;
    const tunnelled = this.#setting("TUNNELS") !== "";
    const solid = clients > 0
      ? tunnelled ? "gre-traffic" : "clients"
      : tunnelled
      ? "gre-ready"
      : "ready";
    const state: LedState = now < this.#blinkUntil
      ? "identify"
      : failing === "dhcp"
      ? "pings-failing"
      : dark
      ? "off"
      : solid;
    const targets = this.#setting("TARGETS").split("\n");
    const pings = inventedPings({
      vlan: Number(vlan),
      targets,
      underlay: underlay !== "",
      fault: failing,
      mtu: Number(this.#setting("TEST_MTU")) || undefined,
    }, this.random);
    return {
      version: this.version,
      updateError: null,
      repairs: Repair.options,
      led: { state, about: state === "pings-failing" ? failing : null, board: "colour" },
      ...withPings && (vlan || underlay) && { pings },
    };
  }

  #setting(name: string): string {
    return variableIn(this.#settings, name) ?? "";
  }
}
