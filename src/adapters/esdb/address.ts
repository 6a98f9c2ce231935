import { type Credentials, type EndPoint, EventStoreDBClient } from "@eventstore/db-client";
import { messageOf } from "../../domain/errors.ts";
import { allowTlsToAddresses } from "./tls-to-addresses.ts";

/** A connection string, taken apart so that its password reaches no message or log. */
export interface EsdbAddress {
  scheme: string;
  hosts: string;
  query: string;
  credentials: Credentials | undefined;
}

const SHAPE = /^(esdb(?:\+discover)?):\/\/(?:([^:]*):(.*)@)?([\w.:,-]+)\/?(\?[^@]*)?$/;

export function parseEsdbUrl(url: string): EsdbAddress {
  const [, scheme, username, password = "", hosts, query = ""] = SHAPE.exec(url) ?? [];
  if (!scheme || !hosts) {
    throw new Error("The EventStoreDB URL must be esdb://[user:password@]host:port[,…][?options]");
  }
  try {
    const credentials = username === undefined
      ? undefined
      : { username: decodeURIComponent(username), password: decodeURIComponent(password) };
    return { scheme, hosts, query, credentials };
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

/** A client for the cluster's leader if that is known, and otherwise for the URL's hosts. */
export function dial({ scheme, hosts, query }: EsdbAddress, leader?: EndPoint): Dialled {
  const target = leader ? `esdb://${leader.address}:${leader.port}` : `${scheme}://${hosts}`;
  allowTlsToAddresses();
  let client: EventStoreDBClient;
  try {
    client = EventStoreDBClient.connectionString(target + query);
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
