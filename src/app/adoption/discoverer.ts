import { addressesIn, countOf, isScannable, MAX_RANGES } from "../../domain/discovery/ranges.ts";
import type { NewDiscovery } from "../../domain/discovery/events.ts";
import { Refusal } from "../../domain/shared/errors.ts";
import { DISCOVERY_STREAM } from "../../domain/streams.ts";
import { accessPointState } from "../../projections/models/models.ts";
import { requestCommand } from "../access-point/commands.ts";
import type { Origin } from "../runtime/origin.ts";
import type { KnownHost } from "../ports/lan.ts";
import { newId } from "../runtime/random.ts";
import { Jobs } from "../runtime/jobs.ts";
import type { Reactor } from "../runtime/reactor.ts";
import { type Services, systemOrigin } from "../runtime/services.ts";
import { probe } from "./probe.ts";
import type { AdoptionTools } from "./steps.ts";

/** So many addresses are tried side by side, and then recorded as progress. */
const BATCH = 64;

type Wanted = Pick<NewDiscovery, "source" | "port"> & Partial<Pick<NewDiscovery, "serial">>;

export async function discoverRanges(
  { ledger }: Services,
  wanted: Wanted & Pick<NewDiscovery, "ranges"> & Partial<Pick<NewDiscovery, "macs">>,
  origin: Origin,
): Promise<string> {
  const discovery = {
    id: newId(),
    macs: {},
    serial: null,
    total: countOf(wanted.ranges),
    ...wanted,
  };
  await ledger.execute("discovery", { type: "StartDiscovery", discovery }, origin);
  return discovery.id;
}

/** Looks at those of the hosts whose MAC starts with one of the prefixes. */
export function discoverHosts(
  services: Services,
  hosts: KnownHost[],
  { prefixes, ...wanted }: Wanted & { prefixes: string[] },
  origin: Origin,
): Promise<string> {
  const matching = hosts.filter(({ address, mac }) =>
    isScannable(address) && prefixes.some((prefix) => mac.startsWith(prefix))
  );
  const macs = Object.fromEntries(matching.map(({ address, mac }) => [address, mac]));
  const ranges = Object.keys(macs);
  if (ranges.length <= MAX_RANGES) {
    return discoverRanges(services, { ...wanted, ranges, macs }, origin);
  }
  throw new Refusal("too-large", `${ranges.length} hosts match; a discovery takes ${MAX_RANGES}`);
}

/** For an installer under the AP: lists it, looks for it, and makes it blink if it can. */
export async function discoverByMac(
  { services, lan }: Pick<AdoptionTools, "services" | "lan">,
  { mac: serial, ranges, port }: { mac: string; ranges?: string[]; port: number },
  origin: Origin,
): Promise<string> {
  const { ledger } = services;
  await ledger.execute(
    "network",
    { type: "NoticeAccessPoint", serial, registrationId: newId() },
    origin,
  );
  const wanted = { source: "mac", serial, port } as const;
  const { session, openCommands } = accessPointState(ledger.models, serial);
  if (session) {
    if (openCommands.every(({ command }) => command !== "blink")) {
      await requestCommand(services, serial, { command: "blink" }, origin);
    }
    const hosts = [{ address: session.address, mac: serial }];
    return discoverHosts(services, hosts, { ...wanted, prefixes: [serial] }, origin);
  }
  if (ranges) return discoverRanges(services, { ...wanted, ranges }, origin);
  const hosts = await lan.neighbours().catch(() => []);
  return discoverHosts(services, hosts, { ...wanted, prefixes: [serial] }, origin);
}

/** Under the lease: runs the discoveries, each from where the log shows it to be. */
export function discoverer(tools: AdoptionTools): Reactor {
  const { services } = tools;
  const { ledger } = services;
  const { runs } = ledger.models.discovery;

  const jobs = new Jobs(services, {
    name: "discovery",
    atOnce: 4,
    runningUnder: (id) => runs.get(id)?.status === "running" ? id : undefined,
    async run(id, signal, cause) {
      const discovery = runs.get(id)!;
      const origin = systemOrigin(services, cause);
      const addresses = [...addressesIn(discovery.ranges)];
      for (let { probed } = discovery; probed < addresses.length;) {
        const batch = addresses.slice(probed, probed += BATCH);
        const looks = batch.map((address) => probe(tools, discovery, address, signal, origin));
        await Promise.allSettled(looks);
        signal.throwIfAborted();
        const findings = (await Promise.all(looks)).filter((finding) => finding !== null);
        const progress = { id, probed: Math.min(probed, addresses.length), findings };
        await ledger.execute("discovery", { type: "NoteProgress", ...progress }, origin);
      }
    },
  });

  for (const id of runs.keys()) jobs.check(id);
  return {
    onEvent(event) {
      if (event.stream === DISCOVERY_STREAM) jobs.check((event.data as { id: string }).id, event);
    },
    stop: () => jobs.stop(),
  };
}
