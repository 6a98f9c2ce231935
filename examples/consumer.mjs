// Prints Airledger's events, and goes on where it stopped when it is run again.
//   NATS_PASSWORD=… node examples/consumer.mjs [subject]
import process from "node:process";
import { setTimeout } from "node:timers/promises";
import { AckPolicy, connect } from "nats";

const STREAM = "AIRLEDGER_EVENTS";
const {
  NATS_URL: servers = "nats://127.0.0.1:4222",
  NATS_USER: name = "integrator",
  NATS_PASSWORD: pass,
} = process.env;

const unlessMissing = (error) => error.api_error?.code === 404 ? null : Promise.reject(error);

const connection = await connect({
  servers,
  ...pass && { user: name, pass },
  inboxPrefix: `_INBOX_${name}`,
  maxReconnectAttempts: -1,
});
const manager = await connection.jetstreamManager();
// The controller creates the stream when it starts.
while (!(await manager.streams.info(STREAM).catch(unlessMissing))) {
  console.error(`Waiting for the stream ${STREAM}`);
  await setTimeout(2_000);
}
await manager.consumers.add(STREAM, {
  durable_name: name,
  filter_subject: process.argv[2] ?? "airledger.events.>",
  ack_policy: AckPolicy.Explicit,
  // With more in flight, an event that is delivered again could come after later ones.
  max_ack_pending: 1,
});

const consumer = await connection.jetstream().consumers.get(STREAM, name);
let previous;
for await (const message of await consumer.consume()) {
  const { id, time, type, subject, actorid } = message.json();
  // Delivery is at least once. A real consumer stores the id together with what it did.
  if (id !== previous) console.log(time, subject, type, actorid, id);
  previous = id;
  await message.ackAck();
}
