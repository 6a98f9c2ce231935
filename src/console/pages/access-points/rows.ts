// What the list of APs shows, and in what order.
import { nameOf } from "../../format.ts";
import type { Names } from "../../lookups.ts";
import type { Place } from "../../router.ts";
import type { AccessPointSummary } from "../../types.ts";

export interface Row extends AccessPointSummary {
  label: string;
  state: string;
  profile: string | null;
  room: string | null;
}

export const STATES: Record<string, [label: string, holds: (row: Row) => boolean]> = {
  online: ["Online", ({ online }) => online],
  offline: ["Offline", ({ online }) => !online],
  pending: ["Awaiting approval", ({ approval }) => approval === "pending"],
  unwell: ["With a health notice", ({ health }) => health === "warning" || health === "critical"],
  unapplied: [
    "Configuration not applied",
    (row) => row.approval === "approved" && row.configStatus !== "applied",
  ],
};

function stateOf({ approval, online, adoptionStatus }: AccessPointSummary): string {
  if (adoptionStatus === "running") return "adopting";
  if (approval === "pending") return "pending";
  return online ? "online" : "offline";
}

export function rowsOf(summaries: AccessPointSummary[], profiles: Names, rooms: Names): Row[] {
  return summaries.map((ap) => ({
    ...ap,
    label: nameOf(ap),
    state: stateOf(ap),
    profile: profiles.of(ap.profileId) ?? null,
    room: rooms.of(ap.roomId) ?? null,
  }));
}

const collator = new Intl.Collator(undefined, { numeric: true });

/** `sort` is a field, with `-` before it for the other way. What is unknown comes last. */
export function arranged(
  rows: Row[],
  { search = "", state = "", profile, room, node, sort = "label" }: Place["query"],
): Row[] {
  const text = search.toLowerCase();
  const field = sort.replace("-", "") as keyof Row;
  const sign = sort.startsWith("-") ? -1 : 1;
  return rows.filter((row) =>
    (!Object.hasOwn(STATES, state) || STATES[state]![1](row)) &&
    (!profile || row.profileId === profile) && (!room || row.roomId === room) &&
    (!node || row.node === node) &&
    (row.serial.includes(text.replace(/[:.-]/g, "") || text) ||
      [row.label, row.model, row.address, row.room, row.firmwareVersion].some((value) =>
        value?.toLowerCase().includes(text)
      ))
  ).sort(({ [field]: a = null }, { [field]: b = null }) => {
    if (a === null || b === null) return Number(a === null) - Number(b === null);
    return sign * (typeof a === "number" ? a - Number(b) : collator.compare(String(a), String(b)));
  });
}
