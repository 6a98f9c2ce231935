import { accessPoint } from "../../domain/access-point/decider.ts";
import type { AccessPointEvent } from "../../domain/access-point/events.ts";
import { releaseOf } from "../../domain/access-point/release.ts";
import type { AccessPointState } from "../../domain/access-point/state.ts";
import { isChained } from "../../domain/audit/chain.ts";
import { countLink } from "../../domain/audit/decider.ts";
import { emptyTables, type Tables } from "../../domain/shared/decider.ts";
import type { Fact, RecordedEvent } from "../../domain/shared/event.ts";
import { replaceParts } from "../../domain/shared/json.ts";
import type { NetworkEvent } from "../../domain/network/events.ts";
import { isSealed, type Sealed } from "../../domain/shared/secret.ts";
import * as streams from "../../domain/streams.ts";
import type { Config } from "../ucentral/config.ts";
import { type Layout, layoutOf } from "../ucentral/layout.ts";
import { type Stability, stabilityAfter, STEADY } from "./stability.ts";
import { UPCASTER_COUNT } from "../../domain/catalogue.ts";
import { CONCEPT_LIST, type ConceptStates } from "../../domain/concepts.ts";

/** Raise this when a fold or a row changes. */
const FOLD_VERSION = 11;

/** A checkpoint of another version is rebuilt from the log. A new upcaster changes rows too. */
export const MODELS_VERSION = FOLD_VERSION + UPCASTER_COUNT;

/** Everything folded from the permanent streams. */
export interface Models extends ConceptStates {
  /** By serial. */
  accessPoints: Map<string, AccessPointState>;
  stability: Map<string, Stability>;
  /** Every WLAN secret ever set, by digest: an AP that was offline may still quote an old one. */
  wlanKeys: Map<string, Sealed>;
  /**
   * By serial: where in its stream are the last configuration sent, and the one that it runs.
   * `change` is the correlation id of the last one sent.
   */
  configRevisions: Map<string, { sent: number; running: number | null; change?: string }>;
  /** By serial: the places in the last configuration sent, which the next one keeps. */
  layouts: Map<string, Layout>;
  /** The last revision folded from each stream. */
  revisions: Map<string, number>;
}

export function createModels(tables: Tables = emptyTables): Models {
  const states = CONCEPT_LIST.map(([name, { decider }]) => [name, decider.initial(tables)]);
  return {
    ...Object.fromEntries(states) as ConceptStates,
    accessPoints: tables("access-point-history"),
    stability: tables("stability"),
    wlanKeys: tables("wlan-keys"),
    configRevisions: tables("config-revisions"),
    layouts: tables("layouts"),
    revisions: tables("revisions"),
  };
}

export function accessPointState(models: Models, serial: string): AccessPointState {
  return models.accessPoints.get(serial) ?? accessPoint.initial();
}

function collectWlanKeys(models: Models, { type, data }: NetworkEvent): void {
  if (type !== "WlanCreated" && type !== "WlanChanged") return;
  replaceParts(data, (part) => isSealed(part) ? models.wlanKeys.set(part.digest, part) : undefined);
}

function trackConfig(models: Models, serial: string, event: RecordedEvent): void {
  const { type, revision, metadata } = event;
  const known = { sent: revision, running: null, ...models.configRevisions.get(serial) };
  const note = (news: object) => models.configRevisions.set(serial, { ...known, ...news });
  const status = accessPointState(models, serial).lastPush?.outcome.status;
  if (type === "ConfigurationSent") note({ sent: revision, change: metadata.correlationId });
  if (type === "ConfigurationApplied") note({ running: known.sent });
  if (status === "displaced") note({ running: null });
}

function trackLayout(models: Models, serial: string, { type, data }: AccessPointEvent): void {
  if (type !== "ConfigurationSent") return;
  const { capabilities, firmware } = accessPointState(models, serial);
  if (!capabilities) return;
  const unit = { capabilities, release: releaseOf(firmware) };
  models.layouts.set(serial, layoutOf(data.config as unknown as Config, unit));
}

/** Folds one upcast event. */
export function project(models: Models, event: RecordedEvent): void {
  const fact: Fact = event;
  const { time } = event.metadata;
  const category = streams.categoryOf(event.stream);
  const [name, concept] = CONCEPT_LIST.find(([, { stream }]) => stream === category) ?? [];
  if (name) concept!.decider.evolve(models[name], fact, time);
  if (name === "network") collectWlanKeys(models, fact as NetworkEvent);
  if (category === streams.ACCESS_POINT_CATEGORY) {
    const serial = streams.serialOf(event)!;
    const state = accessPointState(models, serial);
    models.accessPoints.set(serial, accessPoint.evolve(state, fact as AccessPointEvent, time));
    trackConfig(models, serial, event);
    trackLayout(models, serial, fact as AccessPointEvent);
    const stability = stabilityAfter(models.stability.get(serial) ?? STEADY, event);
    if (stability) models.stability.set(serial, stability);
  }
  models.revisions.set(event.stream, event.revision);
  if (isChained(event)) countLink(models.audit);
}
