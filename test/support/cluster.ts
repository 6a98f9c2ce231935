import { systemClock } from "../../src/adapters/system/clock.ts";
import { httpRequest } from "../../src/adapters/system/http-client.ts";
import { BOARDS } from "../../src/simulator/boards.ts";
import { SimulatedAp } from "../../src/simulator/simulated-ap.ts";
import { prefixFor, relayToUrl, someEventStoreDb } from "./eventstoredb.ts";
import { scratch, until } from "./harness.ts";
import { startNats } from "./nats-server.ts";
import { ALL_RADIOS } from "./operator.ts";
import { spawnController } from "./processes.ts";

export const serialNumber = (index) => `02cc${index.toString(16).padStart(8, "0")}`;

/** Enrols and approves simulated APs and starts them on a node. They stop with `owner`. */
export async function startFleet(owner, node, count, { from = 0, ...options } = {}) {
  await node.patch("/settings", { defaultRadioStatus: ALL_RADIOS });
  const fleet = [];
  for (let index = from; index < from + count; index++) {
    const serial = serialNumber(index);
    const identity = await node.enrol(serial);
    await node.post(`/access-points/${serial}/approve`);
    const { gateway } = node;
    const ap = new SimulatedAp({
      serial,
      board: BOARDS[0],
      gateway,
      identity,
      clock: systemClock,
      ...options,
    });
    owner.defer(() => ap.stop());
    ap.start();
    fleet.push(ap);
  }
  return fleet;
}

export async function apsPerNode(node) {
  const { items } = await node.get("/nodes");
  return Object.fromEntries(items.map(({ name, accessPoints }) => [name, accessPoints]));
}

export function untilAllApplied(node, count) {
  return until(async () => {
    const { items } = await node.api.list("/access-points", { online: true });
    return items.filter(({ configStatus }) => configStatus === "applied").length === count;
  });
}

export async function readiness(node, route = "/readyz") {
  const { status, body } = await httpRequest(node.url + route);
  return status === 200 ? "ready" : JSON.parse(body).detail;
}

/**
 * Nodes a, b and c as real processes, started at the same moment, with a real NATS server. Each
 * reaches the bus and EventStoreDB through relays of its own, so that it can be cut off alone.
 */
export async function startCluster({ sqlite = false, env: shared } = {}) {
  await using owned = new AsyncDisposableStack();
  const folder = owned.use(scratch());
  const nats = owned.use(await startNats());
  const server = sqlite ? null : owned.use(await someEventStoreDb());
  const prefix = prefixFor();

  async function startNode(name, { dataDir = crypto.randomUUID(), env } = {}) {
    const toBus = owner.use(await relayToUrl(nats.url));
    const toStore = server && owner.use(await relayToUrl(server.url));
    const node = await spawnController(folder.file(dataDir), {
      env: {
        AIRLEDGER_NODE_NAME: name,
        AIRLEDGER_KEY_FILE: folder.file("sealing.key"),
        AIRLEDGER_NATS_URL: toBus.url,
        AIRLEDGER_EVENTSTORE_URL: toStore?.url ?? `sqlite:${folder.file("events.db")}`,
        AIRLEDGER_EVENTSTORE_PREFIX: prefix,
        ...shared,
        ...env,
      },
    });
    owner.defer(() => {
      node.hangUpAll();
      return node.stop("SIGKILL");
    });
    return Object.assign(node, { name, toBus, toStore });
  }

  let owner = owned;
  const started = await Promise.allSettled(["a", "b", "c"].map((name) => startNode(name)));
  const nodes = started.map(({ value, reason }) => value ?? throwing(reason));
  owner = owned.move();
  const [a, b, c] = nodes;
  return Object.assign(owner, { a, b, c, nodes, nats, folder, startNode });
}

function throwing(error) {
  throw error;
}
