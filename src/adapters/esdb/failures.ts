import * as esdb from "@eventstore/db-client";
import { messageOf } from "../../domain/shared/errors.ts";

/** gRPC's status for a broken HTTP/2 stream. */
const INTERNAL = 13;

/** The server did not answer, or is not the one to ask. Another attempt may succeed. */
export class Unreachable extends Error {
  constructor(message: string, readonly leader?: esdb.EndPoint) {
    super(message);
  }
}

export function asUnreachable(error: unknown): Unreachable | null {
  if (error instanceof Unreachable) return error;
  if (error instanceof esdb.NotLeaderError) {
    return new Unreachable("the node is not the cluster's leader", error.leader);
  }
  const passing = error instanceof esdb.UnavailableError || error instanceof esdb.CancelledError ||
    error instanceof esdb.DeadlineExceededError || error instanceof esdb.TimeoutError ||
    (error instanceof esdb.UnknownError && error.code === INTERNAL) ||
    /Channel has been shut down/.test(messageOf(error));
  return passing ? new Unreachable(causeOf(error)) : null;
}

/** The client's message, without gRPC's status prefix and resolver notes. */
export function causeOf(error: unknown): string {
  if (error instanceof esdb.AccessDeniedError) {
    return "access is denied; check the user name and password, and that the user may read $all";
  }
  return messageOf(error).replace(/^\d+ [A-Z_]+: /, "").replace(/\.? Resolution note:.*/s, "")
    .replace(/^No connection established\. Last error: (Error: )?/, "");
}
