// An MTU black hole: a path that carries small packets, and loses full-size ones without a word.
import type { PingRound } from "./pings.ts";

export interface BlackHole {
  /** False if it may only be that the targets ignore large pings. */
  certain: boolean;
  reason: string;
}

function lost(bytes: number, where: string): string {
  return `MTU black hole: small packets pass, but those of ${bytes} bytes are lost ${where}`;
}

/** One full-size answer from a target shows that the whole path is sound. */
export function blackHoleIn({ clientExperience: client, underlay }: PingRound): BlackHole | null {
  const tries = client?.targets.flatMap(({ fullSize }) => fullSize ?? []) ?? [];
  const gateway = client?.gatewayFullSize;
  const vlan = `VLAN ${client?.vlan}`;
  const isSound = tries.some(({ answered }) => answered);
  if (!isSound && gateway?.answered === false) {
    return { certain: true, reason: lost(gateway.bytes, `in the tunnel, on ${vlan}`) };
  }
  if (underlay?.fullSize?.answered === false) {
    const where = `on the way to the AP's own gateway ${underlay.address}`;
    return { certain: false, reason: lost(underlay.fullSize.bytes, where) };
  }
  if (isSound || !tries[0]) return null;
  const where = `${gateway ? "beyond the gateway of" : "on"} ${vlan}`;
  const reason = `${lost(tries[0].bytes, where)}, unless every target ignores large pings`;
  return { certain: false, reason };
}

/** A round in which nothing answered at all says nothing about sizes. */
export function triedFullSize({ clientExperience: client, underlay }: PingRound): boolean {
  if (!client) return Boolean(underlay?.fullSize);
  return Boolean(client.gatewayFullSize) || client.targets.some(({ fullSize }) => fullSize);
}
