// Reads a gateway's topics from their ends. It joins no group and commits nothing, so it leaves no
// trace on the broker: a report from before it listened would be stamped with the wrong time.
import { Buffer } from "node:buffer";
import { API, createKafkaClient, setLogger } from "kafka-ts";
import type { TelemetryListener, Trust } from "../../app/ports/gateway.ts";
import { MAX_INFLATED_BYTES } from "../../app/link/limits.ts";
import { messageOf } from "../../domain/shared/errors.ts";
import type { KafkaSettings } from "../../domain/gateways/events.ts";
import { brokerAddress } from "../../domain/gateways/input.ts";
import { toSerial } from "../../domain/shared/serial.ts";
import { documentIn, healthReport, stateReport } from "./replies.ts";
import { parsedObject, trustedCertificates } from "./transport.ts";

const TOPICS = ["state", "healthcheck", "connection"];
const TIMEOUT_MS = 10_000;
const FETCH_WAIT_MS = 1_000;
const MAX_FETCH_BYTES = 4 * 1024 * 1024;
/** A topic comes into being with its first message, and a partition may be added or moved. */
const FETCHES_PER_SURVEY = 10;
const LATEST = -1n;
const EARLIEST = -2n;

// Its own logger writes to standard output, and its faults reach us as errors.
const ignore = (): void => {};
setLogger({ debug: ignore, info: ignore, warn: ignore, error: ignore });

function upTo<Call extends { apiVersion: number; fallback?: Call }>(
  call: Call,
  version: number,
): Call {
  return call.apiVersion > version ? upTo(call.fallback!, version) : call;
}

// Every broker takes these versions. librdkafka's answers later ones with malformed replies.
Object.assign(API, { API_VERSIONS: upTo(API.API_VERSIONS, 2) });
const LIST_OFFSETS = upTo(API.LIST_OFFSETS, 3);

type Cluster = ReturnType<ReturnType<typeof createKafkaClient>["createCluster"]>;

interface Partition {
  topicName: string;
  topicId: string;
  partition: number;
  leader: number;
  offset: bigint;
}

/** Whatever is not a report of the usual form is passed over. */
function handOn(
  topic: string,
  text: string | null,
  place: string,
  listener: TelemetryListener,
): Promise<void> | void {
  if (topic === "connection") {
    // The gateway also says there, for each AP, that it is still connected.
    return /"(capabilities|disconnection)"/.test(text ?? "")
      ? listener.onConnectionChange()
      : undefined;
  }
  if (!text || Buffer.byteLength(text) > MAX_INFLATED_BYTES) return;
  const params = documentIn(parsedObject(text)?.payload);
  const serial = typeof params?.serial === "string" && toSerial(params.serial);
  if (!params || !serial) return;
  if (topic === "healthcheck") {
    return listener.onReport(serial, healthReport(serial, params, place));
  }
  const state = documentIn(params.state);
  if (state) return listener.onReport(serial, stateReport(serial, state, params.uuid));
}

/** `start` is where a partition that is not yet `known` is read from. */
async function survey(cluster: Cluster, known: Partition[], start: bigint): Promise<Partition[]> {
  // Asking for a topic by name would create it.
  const { topics } = await cluster.sendRequest(API.METADATA, {
    topics: null,
    allowTopicAutoCreation: false,
  });
  const wanted = topics.filter(({ name }) => TOPICS.includes(name));
  return Promise.all(
    wanted.flatMap(({ name: topicName, topicId, partitions }) =>
      partitions.map(async ({ partitionIndex: partition, leaderId: leader }) => {
        const place = { topicName, topicId, partition, leader };
        const old = known.find((one) => one.topicName === topicName && one.partition === partition);
        if (old) return { ...place, offset: old.offset };
        const asked = { partitionIndex: partition, currentLeaderEpoch: -1, timestamp: start };
        const { topics } = await cluster.sendRequestToNode(leader)(LIST_OFFSETS, {
          replicaId: -1,
          isolationLevel: 0,
          topics: [{ name: topicName, partitions: [asked] }],
        });
        return { ...place, offset: topics[0]!.partitions[0]!.offset };
      })
    ),
  );
}

async function fetchFrom(
  cluster: Cluster,
  leader: number,
  partitions: Partition[],
  listener: TelemetryListener,
): Promise<void> {
  const byTopic = Map.groupBy(partitions, ({ topicName }) => topicName);
  const { responses } = await cluster.sendRequestToNode(leader)(API.FETCH, {
    maxWaitMs: FETCH_WAIT_MS,
    minBytes: 1,
    maxBytes: MAX_FETCH_BYTES,
    isolationLevel: 0,
    sessionId: 0,
    sessionEpoch: -1,
    forgottenTopicsData: [],
    rackId: "",
    topics: [...byTopic].map(([topicName, places]) => ({
      topicName,
      topicId: places[0]!.topicId,
      partitions: places.map(({ partition, offset }) => ({
        partition,
        fetchOffset: offset,
        currentLeaderEpoch: -1,
        lastFetchedEpoch: -1,
        logStartOffset: -1n,
        partitionMaxBytes: MAX_FETCH_BYTES,
      })),
    })),
  });
  const handled: (Promise<void> | void)[] = [];
  for (const topic of responses) {
    for (const { partitionIndex, records: batches } of topic.partitions) {
      const place = partitions.find(({ topicName, topicId, partition }) =>
        partition === partitionIndex &&
        ("topicName" in topic ? topic.topicName === topicName : topic.topicId === topicId)
      )!;
      for (const { baseOffset, lastOffsetDelta, isControlBatch, records } of batches) {
        for (const { offsetDelta, value } of isControlBatch ? [] : records) {
          // A batch comes whole, even if the offset asked for is inside it.
          const offset = baseOffset + BigInt(offsetDelta);
          if (offset >= place.offset) {
            handled.push(handOn(place.topicName, value, `${offset}`, listener));
          }
        }
        place.offset = baseOffset + BigInt(lastOffsetDelta + 1);
      }
    }
  }
  await Promise.all(handled);
}

async function follow(
  cluster: Cluster,
  listener: TelemetryListener,
  signal: AbortSignal,
): Promise<void> {
  await cluster.connect();
  let partitions = await survey(cluster, [], LATEST);
  if (!partitions.some(({ topicName }) => topicName === "state")) {
    throw new Error('it has no topic "state" yet');
  }
  listener.onListening();
  for (let fetches = 1; !signal.aborted; fetches++) {
    const byLeader = Map.groupBy(partitions, ({ leader }) => leader);
    if (byLeader.size === 0) throw new Error("its topics are gone");
    await Promise.all(
      [...byLeader].map(([leader, led]) => fetchFrom(cluster, leader, led, listener)),
    );
    if (fetches % FETCHES_PER_SURVEY === 0) {
      partitions = await survey(cluster, partitions, EARLIEST);
    }
  }
}

export async function listenToKafka(
  { brokers, tls }: KafkaSettings,
  trust: Trust,
  listener: TelemetryListener,
  signal: AbortSignal,
): Promise<void> {
  const cluster = createKafkaClient({
    clientId: "airledger",
    bootstrapServers: brokers.map((broker) => brokerAddress(broker)!),
    ssl: tls ? { ca: trustedCertificates(trust) } : null,
    requestTimeout: TIMEOUT_MS,
    connectTimeout: TIMEOUT_MS,
  }).createCluster();
  const disconnect = (): Promise<void> => cluster.disconnect();
  signal.addEventListener("abort", disconnect);
  try {
    await follow(cluster, listener, signal);
  } catch (error) {
    const cause = messageOf(error).replace("No seed brokers found", "no broker answers");
    if (!signal.aborted) throw new Error(`Kafka at ${brokers.join(", ")}: ${cause}`);
  } finally {
    signal.removeEventListener("abort", disconnect);
    await disconnect();
  }
}
