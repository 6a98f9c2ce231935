import { existsSync } from "node:fs";
import { type Credentials, EventStoreDBClient } from "@eventstore/db-client";
import { messageOf } from "../../domain/shared/errors.ts";
import { allowTlsToAddresses } from "../deno-workarounds/tls-to-addresses.ts";

/** A connection string, taken apart so that its password reaches no message or log. */
export interface EsdbAddress {
  hosts: string[];
  query: string;
  credentials: Credentials | undefined;
}

const SHAPE = /^esdb(?:\+discover)?:\/\/(?:([^:]*):(.*)@)?([\w.:,-]+)\/?(\?[^@]*)?$/;

/** The client would only print a warning about any other, and go on without it. */
const OPTIONS = [
  ...["tls", "tlsCAFile", "tlsVerifyCert", "userCertFile", "userKeyFile", "connectionName"],
  ...["keepAliveInterval", "keepAliveTimeout", "defaultDeadline", "nodePreference"],
  ...["maxDiscoverAttempts", "discoveryInterval", "gossipTimeout"],
];

function checkOptions(query: string): void {
  for (
    const [name = "", value = ""] of query.slice(1).split("&").filter(Boolean).map((pair) =>
      pair.split("=")
    )
  ) {
    if (!OPTIONS.some((known) => known.toLowerCase() === name.toLowerCase())) {
      throw new Error(`The EventStoreDB URL has no option ${name}; it takes ${OPTIONS.join(", ")}`);
    }
    if (/file$/i.test(name) && !existsSync(value)) {
      throw new Error(`The EventStoreDB URL's ${name}, ${value}, was not found`);
    }
  }
}

export function parseEsdbUrl(url: string): EsdbAddress {
  const [, username, password = "", hosts, query = ""] = SHAPE.exec(url) ?? [];
  if (!hosts) {
    throw new Error("The EventStoreDB URL must be esdb://[user:password@]host:port[,…][?options]");
  }
  checkOptions(query);
  try {
    const credentials = username === undefined
      ? undefined
      : { username: decodeURIComponent(username), password: decodeURIComponent(password) };
    return { hosts: hosts.split(",").filter(Boolean), query, credentials };
  } catch {
    throw new Error("In the EventStoreDB URL's user name and password, write % as %25");
  }
}

interface ClientInternals {
  handleError(): Promise<void>;
  getChannel(): Promise<{ close(): void }>;
}

export interface Dialled {
  client: EventStoreDBClient;
  close(): void;
}

/** A client for one server. Discovery is not used: it hides why a server cannot be reached. */
export function dial(host: string, query: string): Dialled {
  allowTlsToAddresses();
  let client: EventStoreDBClient;
  try {
    client = EventStoreDBClient.connectionString(`esdb://${host}${query}`);
  } catch (error) {
    throw new Error(`Cannot use the EventStoreDB URL: ${messageOf(error)}`);
  }
  const internals = client as unknown as ClientInternals;
  // The caller replaces a failed client. The client's own recovery would strand subscriptions on
  // the old channel, and it rejects a promise that nobody holds.
  internals.handleError = () => Promise.resolve();
  const { getChannel } = internals;
  let channel: ReturnType<typeof getChannel> | undefined;
  internals.getChannel = () => channel ??= getChannel();
  return {
    client,
    // `dispose` leaves the channel open, and reconnecting for ever.
    close: () => void channel?.then((open) => open.close(), () => {}),
  };
}
