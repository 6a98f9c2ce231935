import type { Actor, EventMetadata, NewEvent } from "../../domain/shared/event.ts";
import { newId } from "./random.ts";

/** Who made something happen, and in answer to what. */
export type Origin = Pick<EventMetadata, "actor" | "correlationId" | "causationId">;

/** The start of a chain, such as a request or a frame. */
export function newOrigin(actor: Actor, id = newId()): Origin {
  return { actor, correlationId: id, causationId: id };
}

export function causedBy(event: NewEvent | undefined, actor: Actor): Origin {
  if (!event) return newOrigin(actor);
  return { actor, correlationId: event.metadata.correlationId, causationId: event.id };
}
