import { z } from "zod";
import { currentVersion, eventShapes, type EventType } from "../../domain/catalogue.ts";
import { isRecord, replaceParts } from "../../domain/shared/json.ts";
import { HASH_FIELDS, MASK, Sealed } from "../../domain/shared/secret.ts";
import { dataShape, Envelope, envelopeType, EVENTS_SUBJECT, schemaId } from "./shapes.ts";

export type JsonSchema = Record<string, unknown>;

export const EVENT_TYPES = Object.keys(eventShapes).sort() as EventType[];

/** Open to further members, and with no reference, so that it can stand anywhere. */
function jsonSchemaOf(shape: z.ZodType): JsonSchema {
  const { definitions = {}, ...root } = z.toJSONSchema(shape, {
    target: "draft-7",
    io: "input",
    override({ zodSchema, jsonSchema, path }) {
      const isHash = HASH_FIELDS.includes(String(path[1])) && jsonSchema.type === "string";
      if ((zodSchema as unknown) !== Sealed && !isHash) return;
      for (const name of Object.keys(jsonSchema)) delete jsonSchema[name];
      Object.assign(jsonSchema, { type: "string", const: MASK });
    },
  }) as JsonSchema & { definitions?: Record<string, unknown> };
  const inlined = (schema: unknown): unknown =>
    replaceParts(schema, (part) => {
      if (!isRecord(part) || typeof part.$ref !== "string") return undefined;
      const { $ref, ...own } = part;
      const { id: _, ...named } = definitions[$ref.split("/").at(-1)!] as JsonSchema;
      return inlined({ ...named, ...own });
    });
  return inlined(root) as JsonSchema;
}

/** Of an envelope's `data`. */
export function dataSchema(type: EventType): JsonSchema {
  const $id = schemaId(type, currentVersion(type));
  return { $id, title: type, ...jsonSchemaOf(dataShape(type)) };
}

function messageFor(type: EventType): object {
  const properties = {
    type: { const: envelopeType(type) },
    data: { $ref: `#/components/schemas/${type}` },
  };
  return {
    name: type,
    payload: {
      allOf: [{ $ref: "#/components/schemas/Envelope" }, { required: ["data"], properties }],
    },
  };
}

export function asyncApiDocument(version: string): Record<string, unknown> {
  const forEachType = (make: (type: EventType) => object): object =>
    Object.fromEntries(EVENT_TYPES.map((type) => [type, make(type)]));
  const embedded = ({ $schema: _, $id: __, ...schema }: JsonSchema): object => schema;
  const messages = forEachType((type) => ({ $ref: `#/components/messages/${type}` }));
  const sending = (channel: string) => ({
    action: "send",
    channel: { $ref: `#/channels/${channel}` },
  });
  return {
    asyncapi: "3.0.0",
    info: {
      title: "Airledger events",
      version,
      description: "Every event of the log as a CloudEvent, at least once and in order. A later " +
        "release may add types, members and values of an enumeration; it removes and retypes none.",
    },
    defaultContentType: "application/cloudevents+json",
    channels: {
      jetstream: {
        address: `${EVENTS_SUBJECT}.{category}.{id}.{type}`,
        description: "The JetStream stream AIRLEDGER_EVENTS",
        parameters: {
          category: { description: "The stream's name up to its first hyphen" },
          id: { description: "The rest of it; else the serial that the event names; else `all`" },
          type: { enum: EVENT_TYPES },
        },
        messages,
      },
      feed: {
        address: "/api/v1/feed",
        description: "Server-sent events. The id of each is its `sequence`",
        messages,
      },
    },
    operations: { publish: sending("jetstream"), serve: sending("feed") },
    components: {
      messages: forEachType(messageFor),
      schemas: {
        Envelope: embedded(jsonSchemaOf(Envelope)),
        ...forEachType((type) => embedded(dataSchema(type))),
      },
    },
  };
}
