import { accessPoint } from "../../domain/access-point/decider.ts";
import type { AccessPointEvent } from "../../domain/access-point/events.ts";
import { releaseOf } from "../../domain/access-point/release.ts";
import type { AccessPointState } from "../../domain/access-point/state.ts";
import { accounts } from "../../domain/accounts/decider.ts";
import type { AccountEvent } from "../../domain/accounts/events.ts";
import type { AccountsState } from "../../domain/accounts/state.ts";
import { isChained } from "../../domain/audit/chain.ts";
import { audit, type AuditState, countLink } from "../../domain/audit/decider.ts";
import type { AuditEvent } from "../../domain/audit/events.ts";
import { emptyTables, type Tables } from "../../domain/shared/decider.ts";
import { discovery, type DiscoveryState } from "../../domain/discovery/decider.ts";
import type { DiscoveryEvent } from "../../domain/discovery/events.ts";
import type { Fact, RecordedEvent } from "../../domain/shared/event.ts";
import { firmware } from "../../domain/firmware/decider.ts";
import type { FirmwareEvent } from "../../domain/firmware/events.ts";
import type { FirmwareState } from "../../domain/firmware/state.ts";
import { floorPlans } from "../../domain/floor-plans/decider.ts";
import type { FloorPlanEvent } from "../../domain/floor-plans/events.ts";
import type { FloorPlansState } from "../../domain/floor-plans/state.ts";
import { gateways, type GatewaysState } from "../../domain/gateways/decider.ts";
import type { GatewayEvent } from "../../domain/gateways/events.ts";
import { replaceParts } from "../../domain/shared/json.ts";
import { network } from "../../domain/network/decider.ts";
import type { NetworkEvent } from "../../domain/network/events.ts";
import type { NetworkState } from "../../domain/network/state.ts";
import { nodes } from "../../domain/nodes/decider.ts";
import type { NodeEvent } from "../../domain/nodes/events.ts";
import type { NodesState } from "../../domain/nodes/state.ts";
import { notices } from "../../domain/notices/decider.ts";
import type { NoticeEvent } from "../../domain/notices/events.ts";
import type { NoticesState } from "../../domain/notices/state.ts";
import { pki, type PkiState } from "../../domain/pki/decider.ts";
import type { PkiEvent } from "../../domain/pki/events.ts";
import { isSealed, type Sealed } from "../../domain/shared/secret.ts";
import * as streams from "../../domain/streams.ts";
import type { Config } from "../ucentral/config.ts";
import { type Layout, layoutOf } from "../ucentral/layout.ts";
import { type Stability, stabilityAfter, STEADY } from "./stability.ts";
import { UPCASTER_COUNT } from "../../domain/catalogue.ts";

/** Raise this when a fold or a row changes. */
const FOLD_VERSION = 11;

/** A checkpoint of another version is rebuilt from the log. A new upcaster changes rows too. */
export const MODELS_VERSION = FOLD_VERSION + UPCASTER_COUNT;

/** Everything folded from the permanent streams. */
export interface Models {
  network: NetworkState;
  accounts: AccountsState;
  pki: PkiState;
  nodes: NodesState;
  notices: NoticesState;
  floorPlans: FloorPlansState;
  firmware: FirmwareState;
  discovery: DiscoveryState;
  gateways: GatewaysState;
  audit: AuditState;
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
  return {
    network: network.initial(tables),
    accounts: accounts.initial(tables),
    pki: pki.initial(tables),
    nodes: nodes.initial(tables),
    accessPoints: tables("access-point-history"),
    notices: notices.initial(tables),
    floorPlans: floorPlans.initial(tables),
    firmware: firmware.initial(tables),
    discovery: discovery.initial(tables),
    gateways: gateways.initial(tables),
    audit: audit.initial(tables),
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
  switch (streams.categoryOf(event.stream)) {
    case streams.NETWORK_STREAM:
      network.evolve(models.network, fact as NetworkEvent, time);
      collectWlanKeys(models, fact as NetworkEvent);
      break;
    case streams.ACCOUNTS_STREAM:
      accounts.evolve(models.accounts, fact as AccountEvent, time);
      break;
    case streams.PKI_STREAM:
      pki.evolve(models.pki, fact as PkiEvent, time);
      break;
    case streams.NODES_STREAM:
      nodes.evolve(models.nodes, fact as NodeEvent, time);
      break;
    case streams.NOTICES_STREAM:
      notices.evolve(models.notices, fact as NoticeEvent, time);
      break;
    case streams.FLOOR_PLANS_STREAM:
      floorPlans.evolve(models.floorPlans, fact as FloorPlanEvent);
      break;
    case streams.FIRMWARE_STREAM:
      firmware.evolve(models.firmware, fact as FirmwareEvent, time);
      break;
    case streams.DISCOVERY_STREAM:
      discovery.evolve(models.discovery, fact as DiscoveryEvent, time);
      break;
    case streams.GATEWAYS_STREAM:
      gateways.evolve(models.gateways, fact as GatewayEvent, time);
      break;
    case streams.AUDIT_STREAM:
      audit.evolve(models.audit, fact as AuditEvent);
      break;
    case streams.ACCESS_POINT_CATEGORY: {
      const serial = streams.serialOf(event)!;
      const state = accessPointState(models, serial);
      models.accessPoints.set(serial, accessPoint.evolve(state, fact as AccessPointEvent, time));
      trackConfig(models, serial, event);
      trackLayout(models, serial, fact as AccessPointEvent);
      const stability = stabilityAfter(models.stability.get(serial) ?? STEADY, event);
      if (stability) models.stability.set(serial, stability);
      break;
    }
  }
  models.revisions.set(event.stream, event.revision);
  if (isChained(event)) countLink(models.audit);
}
