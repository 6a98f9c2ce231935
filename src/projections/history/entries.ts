// What is noted about each event as it is folded, so that it can later be found and read alone.
import { PUSH_ANSWERS, PUSH_EVENTS } from "../../domain/access-point/events.ts";
import { FETCH_EVENTS, type FirmwareEvent, ROLLOUT_EVENTS } from "../../domain/firmware/events.ts";
import { type DomainEvent, isOfType } from "../../domain/catalogue.ts";
import type { Actor, Fact, Position, RecordedEvent } from "../../domain/shared/event.ts";
import { scopeKey } from "../../domain/firmware/state.ts";
import type { NetworkEvent } from "../../domain/network/events.ts";
import type { Subject } from "../../domain/notices/model.ts";
import { noticesOf } from "../../domain/notices/state.ts";
import { certificateId } from "../../domain/pki/state.ts";
import * as streams from "../../domain/streams.ts";
import { withoutUnsetLaterFields } from "../../domain/network/later-fields.ts";
import { diff, type Difference } from "../shared/diff.ts";
import { type Models, project } from "../models/models.ts";
import { readableThing, thingOf } from "../network/things.ts";
import { accessPointStatus, noticeState, type Readable, type Thing, thingsOf } from "./things.ts";

/** What the event itself does not say, as it was then. */
export interface Context {
  /** Of the thing that it is about. */
  name?: string;
  accessPointName?: string;
  tokenName?: string;
  changes?: Difference[];
  /** For a push: the revision of the one before it. */
  previousPush?: number;
}

export interface Entry {
  position: Position;
  stream: string;
  revision: number;
  type: string;
  time: number;
  actor: Actor;
  /** Who acted, or who owns the token that did. */
  account: string | null;
  serial: string | null;
  thing: Thing | null;
  correlationId: string;
  context: Context;
}

function accountThing({ accounts }: Models, { type, data }: DomainEvent): Thing | null {
  if (type === "ApiTokenCreated" || type === "ApiTokenRevoked") return ["token", data.id];
  if (type === "SignedOut") return ["account", accounts.sessions.get(data.id)?.username ?? ""];
  return "username" in data ? ["account", data.username!] : null;
}

function pkiThing({ type, data }: DomainEvent): Thing | null {
  if (type === "AuthorityCreated" || type === "AuthorityAdded") {
    return ["authority", certificateId(data.certificate)];
  }
  if (!("id" in data)) return null;
  return [type === "AuthorityRetired" ? "authority" : "trusted-authority", data.id];
}

function firmwareThing(event: FirmwareEvent): Thing {
  const { type, data } = event;
  if (type === "FirmwareAssigned" || type === "FirmwareUnassigned") {
    return ["firmware-assignment", scopeKey(data.scope)];
  }
  if (isOfType(event, ROLLOUT_EVENTS)) return ["rollout", data.id];
  return [isOfType(event, FETCH_EVENTS) ? "firmware-fetch" : "firmware", data.id];
}

function thingAbout(models: Models, event: RecordedEvent): Thing | null {
  const fact = event as Fact as DomainEvent;
  const { type, data } = fact;
  const { id = "" } = data as { id?: string };
  switch (streams.categoryOf(event.stream)) {
    case streams.NETWORK_STREAM:
      return type === "ChangeSetApplied" ? null : thingOf(fact as NetworkEvent);
    case streams.ACCESS_POINT_CATEGORY:
      return ["access-point", streams.serialOf(event)!];
    case streams.ACCOUNTS_STREAM:
      return accountThing(models, fact);
    case streams.PKI_STREAM:
      return pkiThing(fact);
    case streams.NODES_STREAM:
      return "name" in data ? ["node", data.name!] : null;
    case streams.NOTICES_STREAM:
      if ("channel" in data) return ["notice-channel", data.channel.id];
      return "channelId" in data ? ["notice-channel", data.channelId] : ["notice", id];
    case streams.FLOOR_PLANS_STREAM:
      return ["floor-plan", id];
    case streams.FIRMWARE_STREAM:
      return firmwareThing(fact as FirmwareEvent);
    case streams.DISCOVERY_STREAM:
      return isOfType(event, ["SshCredentialAdded", "SshCredentialDeleted"])
        ? ["ssh-credential", id]
        : ["discovery", id];
    case streams.GATEWAYS_STREAM:
      return id ? ["gateway", id] : null;
    default:
      return null;
  }
}

/** Reads no more than the event can change: most events are an AP's or a notice's. */
function stateOf(models: Models, event: RecordedEvent, thing: Thing | null): Readable | undefined {
  if (!thing) return undefined;
  const [kind, id] = thing;
  const serial = streams.serialOf(event);
  if (event.stream === streams.accessPointStream(id)) return accessPointStatus(models, id);
  if (kind === "notice") {
    const notice = noticesOf(models.notices, event.data as Subject).find((one) => one.id === id);
    return notice && noticeState(notice);
  }
  if (kind === "floor-plan" && serial) return thingsOf(models, "access-point").read(serial);
  if (kind === "access-point") return readableThing(models.network, [kind, id]);
  return thingsOf(models, kind).read(id);
}

function serialAbout(event: RecordedEvent): string | null {
  const { scope } = event.data as { scope?: { serial?: string } | null };
  return streams.serialOf(event) ?? scope?.serial ?? null;
}

/** Who stands behind an actor, as the models have it. */
export function actorIn({ accounts }: Models, { kind, id }: Actor): {
  account: string | null;
  tokenName?: string;
} {
  const token = kind === "token" ? accounts.tokens.get(id) : undefined;
  return { account: kind === "account" ? id : token?.username ?? null, tokenName: token?.name };
}

/** Folds an upcast event, and notes what it changed. */
export function projectNoting(models: Models, event: RecordedEvent): Entry {
  const { position, stream, revision, type, metadata: { time, actor, correlationId } } = event;
  const thing = thingAbout(models, event);
  const serial = serialAbout(event);
  const { account, tokenName } = actorIn(models, actor);
  const names = (): (string | null | undefined)[] => [
    thing?.[0] === "floor-plan" ? models.floorPlans.plans.get(thing[1])?.name : undefined,
    models.network.accessPoints.get(serial ?? "")?.name,
  ];
  const push = isOfType(event, PUSH_EVENTS) ? models.configRevisions.get(serial!) : undefined;
  const previousPush = type === "ConfigurationSent" ? push?.sent : undefined;
  const before = stateOf(models, event, thing);
  const earlierNames = names();
  project(models, event);
  const after = stateOf(models, event, thing);
  const [planName, accessPointName] = names().map((name, index) => name ?? earlierNames[index]);
  const whole = (row: object = {}): object => withoutUnsetLaterFields(thing?.[0] ?? "", row);
  const changes = before && after ? diff(before, after) : diff(whole(before), whole(after));
  const name = thing?.[0] === "access-point"
    ? accessPointName
    : planName ?? (after ?? before)?.name as string | undefined;
  const context: Context = {
    name: name ?? undefined,
    accessPointName: thing?.[0] === "access-point" ? undefined : accessPointName ?? undefined,
    tokenName,
    changes: changes.length > 0 ? changes : undefined,
    previousPush,
  };
  const place = { position, stream, revision };
  // An answer starts from the AP's frame, but belongs with the change that was pushed.
  const change = (isOfType(event, PUSH_ANSWERS) && push?.change) || correlationId;
  const about = { account, serial, thing, correlationId: change, context };
  return { ...place, type, time: Date.parse(time), actor, ...about };
}
