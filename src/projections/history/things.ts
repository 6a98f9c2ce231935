// Every kind of thing that has a history, in the form in which two of its states are compared.
import { z } from "zod";
import { sha256 } from "../../domain/shared/fingerprint.ts";
import type { Notice } from "../../domain/notices/model.ts";
import { openNotices } from "../../domain/notices/state.ts";
import { gatewayOf } from "../gateways/membership.ts";
import { accessPointState, type Models } from "../models/models.ts";
import { NetworkKind, readableThing, tableOf } from "../network/things.ts";

export const ThingKind = z.enum([
  ...NetworkKind.options,
  "account",
  "token",
  "node",
  "authority",
  "trusted-authority",
  "firmware",
  "firmware-assignment",
  "firmware-fetch",
  "rollout",
  "floor-plan",
  "notice",
  "notice-channel",
  "ssh-credential",
  "discovery",
  "gateway",
]);
export type ThingKind = z.infer<typeof ThingKind>;

export type Thing = [kind: ThingKind, id: string];
export type Readable = Record<string, unknown>;

export interface Things {
  ids(): Iterable<string>;
  /** Undefined if it does not exist. Secrets stay sealed, so that a change of one shows. */
  read(id: string): Readable | undefined;
}

function rowsOf<Row>(table: ReadonlyMap<string, Row>, show: (row: Row) => Readable): Things {
  return {
    ids: () => table.keys(),
    read: (id) => table.has(id) ? show(table.get(id)!) : undefined,
  };
}

function without<Row extends object>(...names: (keyof Row)[]): (row: Row) => Readable {
  return (row) =>
    Object.fromEntries(Object.entries(row).filter(([name]) => !names.includes(name as keyof Row)));
}

/** What has happened to an AP, as opposed to what is intended for it. */
export function accessPointStatus(models: Models, serial: string): Readable {
  const { session, firmware, lastPush, certificate, agent } = accessPointState(models, serial);
  return {
    online: session !== null,
    node: session?.node,
    gateway: gatewayOf(models, serial)?.name,
    address: session?.address,
    firmware,
    configuration: lastPush?.outcome.status,
    certificate: certificate?.serialNumber,
    agent: agent.running?.version.slice(0, 12),
  };
}

export function noticeState({ kind, serial, severity, reason, acknowledged }: Notice): Readable {
  return { name: kind, serial, severity, reason, acknowledged: acknowledged !== null };
}

function accessPoints(models: Models): Things {
  const { network, floorPlans: { plans, placements } } = models;
  return {
    ids: () => network.accessPoints.keys(),
    read(serial) {
      const intent = readableThing(network, ["access-point", serial]);
      const { planId = "", x, y } = placements.get(serial) ?? {};
      const place = { floorPlan: plans.get(planId)?.name, x, y };
      return intent && { ...intent, ...place, ...accessPointStatus(models, serial) };
    },
  };
}

function firmwareThings({ firmware, network }: Models, kind: ThingKind): Things {
  const fileOf = (id: string): string => firmware.images.get(id)?.fileName ?? id;
  if (kind === "firmware") {
    return rowsOf(
      firmware.images,
      ({ fileName, version, compatibilities, sha256 }) => ({
        name: fileName,
        version,
        compatibilities,
        sha256,
      }),
    );
  }
  if (kind === "firmware-fetch") {
    return rowsOf(
      firmware.fetches,
      ({ fileName, origin, status, reason }) => ({ name: fileName, origin, status, reason }),
    );
  }
  if (kind === "rollout") {
    return rowsOf(firmware.rollouts, ({ firmwareId, status, reason, waves, serials }) => ({
      name: fileOf(firmwareId),
      status,
      reason,
      waves,
      accessPoints: serials.length,
    }));
  }
  return rowsOf(firmware.assignments, ({ scope, firmwareId }) => ({
    name: "serial" in scope
      ? `AP ${scope.serial}`
      : `${scope.compatibility} in ${network.profiles.get(scope.profileId)?.name}`,
    image: fileOf(firmwareId),
  }));
}

export function thingsOf(models: Models, kind: ThingKind): Things {
  const { network, accounts, nodes, pki, floorPlans, notices, discovery } = models;
  switch (kind) {
    case "settings":
      return { ids: () => [""], read: () => readableThing(network, [kind, ""]) };
    case "access-point":
      return accessPoints(models);
    case "account":
      return rowsOf(
        accounts.accounts,
        ({ username, role, passwordHash }) => ({ name: username, role, password: passwordHash }),
      );
    case "token":
      return rowsOf(accounts.tokens, without("id", "secretHash", "createdAt"));
    case "node":
      return rowsOf(nodes.members, without("instance", "statusSince"));
    case "authority":
      return rowsOf(
        pki.authorities,
        ({ source, notAfter, retiredAt }) => ({ source, notAfter, retired: retiredAt !== null }),
      );
    case "trusted-authority":
      return rowsOf(pki.trusted, ({ subject, notAfter }) => ({ name: subject, notAfter }));
    case "firmware":
    case "firmware-assignment":
    case "firmware-fetch":
    case "rollout":
      return firmwareThings(models, kind);
    case "floor-plan":
      return rowsOf(floorPlans.plans, without("id"));
    case "notice":
      return rowsOf(
        new Map(openNotices(notices).map((notice) => [notice.id, notice])),
        noticeState,
      );
    case "notice-channel":
      return rowsOf(notices.channels, without("id", "ca"));
    case "ssh-credential":
      return rowsOf(discovery.credentials, without("id"));
    case "discovery":
      return rowsOf(discovery.runs, ({ status, probed, found }) => ({ status, probed, found }));
    case "gateway":
      return rowsOf(
        models.gateways,
        ({ id: _, statusSince: __, ca, status, syncSince, ...rest }) => ({
          ...rest,
          ...status,
          ca: ca && sha256(ca).slice(0, 12),
          syncEnabled: syncSince !== null,
        }),
      );
    default:
      return {
        ids: () => tableOf(network, kind).keys(),
        read: (id) => readableThing(network, [kind, id]),
      };
  }
}
