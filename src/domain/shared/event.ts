import { z } from "zod";

export const Actor = z.object({
  kind: z.enum(["account", "token", "access-point", "system", "anonymous"]),
  /** An account name, token id, serial or node name. */
  id: z.string(),
});
export type Actor = z.infer<typeof Actor>;

export const EventMetadata = z.object({
  version: z.int(),
  time: z.iso.datetime(),
  actor: Actor,
  /** Shared by everything that followed from one request or frame. */
  correlationId: z.string(),
  /** The event or request that directly caused this one. */
  causationId: z.string(),
});
export type EventMetadata = z.infer<typeof EventMetadata>;

export interface Fact {
  type: string;
  data: unknown;
}

/** The union of `{type, data}` described by a record of schemas. */
export type EventOf<Shapes extends Record<string, z.ZodType>> = {
  [Type in keyof Shapes & string]: { type: Type; data: z.infer<Shapes[Type]> };
}[keyof Shapes & string];

export function typesOf<Shapes extends Record<string, z.ZodType>>(
  shapes: Shapes,
): (keyof Shapes & string)[] {
  return Object.keys(shapes);
}

/** For each type, the steps from version 1 to 2, from 2 to 3, and so on. */
export type Upcasters = Partial<Record<string, ((data: unknown) => unknown)[]>>;

export interface NewEvent extends Fact {
  id: string;
  metadata: EventMetadata;
  /** A bulky payload, stored as given. */
  attachment?: Uint8Array;
}

/** A place in the whole log. Opaque, except that later positions sort after earlier ones. */
export type Position = string;

export interface RecordedEvent extends NewEvent {
  stream: string;
  /** Zero-based, within the stream. */
  revision: number;
  position: Position;
}

export function isoTime(milliseconds: number): string {
  return new Date(milliseconds).toISOString();
}
