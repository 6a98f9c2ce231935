// What an AP is told at adoption about its time and its controller.
import { isAddress, isLoopback, isPrivate } from "../../domain/shared/addresses.ts";
import { found, Refusal } from "../../domain/shared/errors.ts";
import { settingsOf } from "../../domain/network/state.ts";
import { endpoints, hostNames } from "../../domain/nodes/state.ts";
import { servingAuthority } from "../../domain/pki/state.ts";
import { accessPointState, type Models } from "../../projections/models/models.ts";
import type { Lan } from "../ports/lan.ts";
import type { Services } from "../runtime/services.ts";

export interface Directions {
  host: string;
  port: number;
  ca: string;
  ntp: string[];
  names: string[];
  newKey: boolean;
}

export function directionsFor(
  { ledger: { models }, node, clock }: Services,
  serial: string,
): Directions {
  const { network } = models;
  const { zoneId } = network.profiles.get(
    found(network.accessPoints, serial, "access point").profileId,
  )!;
  const { ntpServers } = network.zones.get(zoneId)!;
  const open = endpoints(models.nodes);
  const endpoint = open.find(({ name }) => name === node) ?? open[0];
  if (!endpoint) throw new Refusal("conflict", "No node takes APs; turn WSS on for one");
  return {
    host: endpoint.host,
    port: endpoint.port,
    ca: servingAuthority(models.pki, clock.now()).id,
    ntp: ntpServers.length > 0 ? ntpServers : settingsOf(network).adoptionNtpServers,
    names: hostNames(models.nodes),
    newKey: accessPointState(models, serial).identity.compromised,
  };
}

/** The `controllerAddress`, if APs are given it for this name. It stands for one name only. */
export function addressGivenFor({ network, nodes }: Models, name: string): string | null {
  const applies = !isAddress(name) && hostNames(nodes).length === 1;
  return applies ? settingsOf(network).controllerAddress : null;
}

/**
 * A line for each node whose name an AP could not resolve: it discards private answers. Every
 * node is named, since the AP may be moved. `localAddress` is where the AP was reached from.
 */
export async function hostsLines(
  { ledger: { models }, node }: Services,
  lan: Lan,
  localAddress: string | null,
): Promise<string[]> {
  const { members } = models.nodes;
  const names = hostNames(models.nodes);
  const lines = names.filter((name) => !isAddress(name)).map(async (name) => {
    const given = addressGivenFor(models, name);
    if (given) return `${given} ${name}`;
    // Many systems resolve their own name to loopback.
    const known = (await lan.resolve(name)).filter((address) => !isLoopback(address));
    const resolved = known.find((address) => !address.includes(":")) ?? known[0];
    if (resolved) return isPrivate(resolved) ? `${resolved} ${name}` : [];
    return localAddress && name === members.get(node)?.host ? `${localAddress} ${name}` : [];
  });
  return (await Promise.all(lines)).flat();
}
