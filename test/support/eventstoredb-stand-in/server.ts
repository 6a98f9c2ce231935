// A stand-in for EventStoreDB: the part of its gRPC interface that the adapter uses, with faults.
import { Buffer } from "node:buffer";
import { promisify } from "node:util";
import features from "@eventstore/db-client/generated/serverfeatures_grpc_pb.js";
import featureMessages from "@eventstore/db-client/generated/serverfeatures_pb.js";
import streams from "@eventstore/db-client/generated/streams_grpc_pb.js";
import grpc from "@grpc/grpc-js";
import { relayTo } from "../tcp-relay.ts";
import { StandInLog } from "./log.ts";
import * as messages from "./messages.ts";

const BACKWARDS = 1;

function readStream(log, options) {
  const source = options.getStream();
  const name = messages.nameIn(source);
  if (log.stream(name).length === 0) return [messages.notFound(name)];
  const backwards = options.getReadDirection() === BACKWARDS;
  const from = source.hasEnd() ? Infinity : Number(source.getRevision());
  const events = log.unexpired(name)
    .filter(({ revision }) => backwards ? revision <= from : revision >= from);
  return (backwards ? events.reverse() : events).slice(0, Number(options.getCount()))
    .map(messages.eventResponse);
}

function startOf(options) {
  const source = options.getAll();
  return source.hasEnd() ? Infinity : Number(source.getPosition()?.getCommitPosition() ?? 0);
}

function readAll(log, options) {
  const from = startOf(options);
  const events = options.getReadDirection() === BACKWARDS
    ? log.all.filter(({ position }) => position < from).reverse()
    : log.all.filter(({ position }) => position >= from);
  return events.slice(0, Number(options.getCount())).map(messages.eventResponse);
}

function subscribe(log, options, call) {
  const pattern = new RegExp(options.getFilter().getStreamIdentifier().getRegex());
  let next = log.all.findLastIndex(({ position }) => position <= startOf(options)) + 1;
  const deliver = () => {
    for (; next < log.all.length; next++) {
      const event = log.all[next];
      if (pattern.test(event.stream)) call.write(messages.eventResponse(event));
      if (next % 32 === 0) call.write(messages.checkpoint(event.position));
    }
  };
  deliver();
  call.write(messages.caughtUp());
  log.watchers.add(deliver);
  call.on("cancelled", () => log.watchers.delete(deliver));
}

function failure(code, details, fields = {}) {
  const metadata = new grpc.Metadata();
  for (const [name, value] of Object.entries(fields)) metadata.set(name, String(value));
  return { code, details, metadata };
}

/** Several stand-ins may share a `log`, as the nodes of a cluster do. */
export async function startStandIn({ log = new StandInLog(Date.now), tls, login, version } = {}) {
  const standIn = {
    log,
    /** Set it to a port, and this node becomes a follower of that one. */
    leaderPort: null,
    /** What becomes of the next appends: "lose request" or "lose reply". */
    faults: [],
    appendCalls: 0,
  };

  function obstacle({ metadata }) {
    const expected = login && `Basic ${Buffer.from(login).toString("base64")}`;
    if (expected && metadata.get("authorization")[0] !== expected) {
      return failure(grpc.status.UNAUTHENTICATED, "Unauthorized");
    }
    if (!standIn.leaderPort || metadata.get("requires-leader")[0] !== "true") return null;
    return failure(grpc.status.NOT_FOUND, "Leader info available", {
      exception: "not-leader",
      "leader-endpoint-host": "127.0.0.1",
      "leader-endpoint-port": standIn.leaderPort,
    });
  }

  function read(call) {
    const refusal = obstacle(call);
    if (refusal) return call.emit("error", refusal);
    const options = call.request.getOptions();
    if (options.hasSubscription()) return subscribe(log, options, call);
    for (const response of (options.hasAll() ? readAll : readStream)(log, options)) {
      call.write(response);
    }
    call.end();
  }

  function append(call, respond) {
    const parts = [];
    call.on("data", (part) => parts.push(part)).on("end", () => {
      const refusal = obstacle(call);
      if (refusal || call.cancelled || parts.length < 2) {
        return respond(refusal ?? new Error("cut"));
      }
      standIn.appendCalls++;
      const fault = standIn.faults.shift();
      if (fault === "lose request") return;
      const options = parts.shift().getOptions();
      const name = messages.nameIn(options);
      const expected = options.hasAny()
        ? null
        : options.hasNoStream()
        ? -1
        : +options.getRevision();
      const events = parts.map((part) => messages.proposedEvent(part.getProposedMessage()));
      const last = log.append(name, events, expected);
      if (fault === "lose reply") return log.recentIds.clear();
      respond(
        null,
        last ? messages.appended(last) : messages.wrongRevision(log.stream(name).length),
      );
    });
  }

  const server = new grpc.Server();
  server.addService(streams.StreamsService, { read, append });
  server.addService(features.ServerFeaturesService, {
    getSupportedMethods: (_, respond) =>
      respond(
        null,
        new featureMessages.SupportedMethods().setEventStoreServerVersion(version ?? "23.10.0"),
      ),
  });
  const plain = grpc.ServerCredentials.createInsecure();
  const plainPort = await promisify(server.bindAsync.bind(server))("127.0.0.1:0", plain);
  // gRPC's own TLS server does not work on Deno.
  const front = tls && await relayTo(plainPort, { tls: { ...tls, ALPNProtocols: ["h2"] } });
  const port = front?.port ?? plainPort;
  return Object.assign(standIn, {
    port,
    url: `esdb://127.0.0.1:${port}?tls=false`,
    [Symbol.dispose]() {
      front?.[Symbol.dispose]();
      server.forceShutdown();
    },
  });
}
