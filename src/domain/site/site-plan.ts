import { type FieldFault, InvalidInput } from "../shared/errors.ts";
import { type Change, KINDS, type NamedKind } from "../network/changes.ts";
import { lookupsOf, nameKey, NOUNS } from "../network/lookups.ts";
import { defaultProfileId, type NetworkState } from "../network/state.ts";
import { quoted } from "../shared/text.ts";
import * as entries from "./entries.ts";
import type { Entry, Section, Site } from "./site.ts";

/** The changes that bring a network to what a file describes. */
export interface Plan {
  changes: Change[];
  /** Where in the file a change, and a field of it, came from. */
  locate(index: number, field?: string): string;
}

export type SitePath = (string | number)[];

class SitePlanner {
  readonly steps: { change: Change; path: SitePath | string }[] = [];
  readonly faults: { path: SitePath; message: string }[] = [];
  /** The ids and serials of the things that the file describes. */
  readonly #described = new Set<string>();

  constructor(private readonly state: NetworkState, private readonly site: Site) {}

  add(path: SitePath | string, change: object): void {
    this.steps.push({ change: change as Change, path });
  }

  describe<Kind extends NamedKind>(
    kind: Kind,
    fieldsOf: (entry: Entry<typeof KINDS[Kind]>) => { name?: string },
  ): void {
    const section = KINDS[kind];
    const listed = (this.site[section] ?? []) as Entry<typeof KINDS[Kind]>[];
    const claimed = new Set(listed.map(({ id }) => id));
    const byName = lookupsOf(this.state).named[section];
    const seen = new Set<string>();
    listed.forEach((entry, index) => {
      const path = [section, index];
      const fields = fieldsOf(entry);
      const subject = `${NOUNS[section]} ${quoted(fields.name!)}`;
      const matches = byName(fields.name!).filter(({ id }) => !claimed.has(id));
      const key = entry.id ?? nameKey(fields.name!);
      if (seen.has(key)) {
        return this.faults.push({ path, message: `The ${subject} is in the file twice` });
      }
      seen.add(key);
      if (!entry.id && matches.length > 1) {
        const ids = matches.map(({ id }) => id).join(", ");
        return this.faults.push({ path, message: `The ${subject} needs an id, one of ${ids}` });
      }
      const id = entry.id ?? matches[0]?.id;
      if (id) this.#described.add(id);
      const action = id && this.state[section].has(id) ? "update" : "create";
      this.add(path, { action, kind, id, fields });
    });
  }

  describeAccessPoints(defaultProfile: string): void {
    const kind = "access-point";
    this.site.accessPoints?.forEach((entry, index) => {
      const { mac, approved } = entry;
      const path = ["accessPoints", index];
      if (this.#described.has(mac)) {
        return this.faults.push({ path, message: `Access point ${mac} is in the file twice` });
      }
      this.#described.add(mac);
      const fields = entries.accessPointFields(entry, defaultProfile);
      const approval = this.state.accessPoints.get(mac)?.approval;
      if (approval) this.add(path, { action: "update", kind, id: mac, fields });
      else this.add(path, { action: "create", kind, fields: { mac, ...fields } });
      if (approved && approval !== "approved") this.add(path, { action: "approve", kind, id: mac });
      if (approved === false && approval === "approved") {
        const message = `Access point ${mac} is approved, which only deleting it can undo`;
        this.faults.push({ path: [...path, "approved"], message });
      }
    });
  }

  /** A file with no such section says nothing about that kind. */
  prune(kind: NamedKind | "access-point", section: Section): void {
    if (this.site[section] === undefined) return;
    if (this.site[section] === null) {
      const message = `To prune all of them, write ${section}: []`;
      return void this.faults.push({ path: [section], message });
    }
    for (const id of this.state[section].keys()) {
      if (this.#described.has(id)) continue;
      this.add(`not in ${section}, so pruned`, { action: "delete", kind, id });
    }
  }
}

/** What is referred to comes first and goes last, so that any first part of a plan can stand. */
export function planSite(
  state: NetworkState,
  site: Site,
  { prune, locate }: { prune: boolean; locate(path: SitePath): string },
): Plan {
  const planner = new SitePlanner(state, site);
  const [chosen, rival] = site.profiles?.filter((profile) => profile.default) ?? [];
  if (rival) {
    const path = ["profiles", site.profiles!.indexOf(rival), "default"];
    planner.faults.push({ path, message: `Profile ${quoted(chosen!.name)} is the default` });
  }
  const defaultProfile = chosen?.name ?? defaultProfileId(state);

  if (site.settings) {
    planner.add(["settings"], { action: "update", kind: "settings", fields: site.settings });
  }
  planner.describe("zone", entries.zoneFields);
  planner.describe("profile", (profile) => ({
    ...entries.profileFields(profile),
    // A profile stops being the default only when another is chosen, perhaps later in the file.
    ...chosen && { default: profile.default || undefined },
  }));
  planner.describe("wlan", (wlan) => entries.wlanFields(wlan, defaultProfile));
  planner.describe("room", ({ name }) => ({ name }));
  planner.describe("room-account", entries.roomAccountFields);
  planner.describeAccessPoints(defaultProfile);
  if (prune) {
    planner.prune("access-point", "accessPoints");
    for (const kind of (Object.keys(KINDS) as NamedKind[]).reverse()) {
      planner.prune(kind, KINDS[kind]);
    }
  }

  const { steps, faults } = planner;
  if (faults.length > 0) {
    const located = faults.map(({ path, message }): FieldFault => ({
      field: locate(path),
      message,
    }));
    throw new InvalidInput(located);
  }
  return {
    changes: steps.map(({ change }) => change),
    locate(index, field) {
      const { path } = steps[index]!;
      if (typeof path === "string") return path;
      return locate([...path, ...field?.replace(/Id(s?)$/, "$1").split(".") ?? []]);
    },
  };
}
