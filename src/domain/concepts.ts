// The concepts that have one permanent stream each. Listing one here gives it its stream, its place
// in the catalogue of events, its read model and its commands in the ledger.
import type { z } from "zod";
import { accountsConcept } from "./accounts/concept.ts";
import { auditConcept } from "./audit/concept.ts";
import { discoveryConcept } from "./discovery/concept.ts";
import { firmwareConcept } from "./firmware/concept.ts";
import { floorPlansConcept } from "./floor-plans/concept.ts";
import { gatewaysConcept } from "./gateways/concept.ts";
import { networkConcept } from "./network/concept.ts";
import { nodesConcept } from "./nodes/concept.ts";
import { noticesConcept } from "./notices/concept.ts";
import { pkiConcept } from "./pki/concept.ts";
import type { Tables } from "./shared/decider.ts";
import type { Fact, Upcasters } from "./shared/event.ts";

export interface Concept {
  /** With no hyphen, since what precedes one is a stream's category. */
  stream: string;
  /** The current shape of each of its events. */
  events: Record<string, z.ZodType>;
  decider: {
    initial(tables?: Tables): unknown;
    decide(state: unknown, command: unknown): Fact[];
    evolve(state: unknown, event: Fact, time: string): unknown;
  };
  upcasters?: Upcasters;
}

export const CONCEPTS = {
  network: networkConcept,
  accounts: accountsConcept,
  pki: pkiConcept,
  nodes: nodesConcept,
  notices: noticesConcept,
  floorPlans: floorPlansConcept,
  firmware: firmwareConcept,
  discovery: discoveryConcept,
  gateways: gatewaysConcept,
  audit: auditConcept,
} satisfies Record<string, Concept>;

export type ConceptName = keyof typeof CONCEPTS;

export const CONCEPT_LIST = Object.entries(CONCEPTS) as [ConceptName, Concept][];

type DeciderOf<Name extends ConceptName> = typeof CONCEPTS[Name]["decider"];
export type CommandOf<Name extends ConceptName> = Parameters<DeciderOf<Name>["decide"]>[1];
export type ConceptStates = { [Name in ConceptName]: ReturnType<DeciderOf<Name>["initial"]> };

/** The intersection of every concept's shapes, which is what TypeScript infers for a parameter. */
type ConceptEvents =
  { [Name in ConceptName]: (events: typeof CONCEPTS[Name]["events"]) => void }[ConceptName] extends
    (events: infer All) => void ? All : never;

export const conceptEvents: ConceptEvents = Object.assign(
  {},
  ...CONCEPT_LIST.map(([, { events }]) => events),
);
