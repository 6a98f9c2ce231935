import { z } from "zod";
import { sameContent } from "../../domain/shared/fingerprint.ts";
import { diff } from "../shared/diff.ts";
import type { Models } from "../models/models.ts";
import { affectedBetween, Edited } from "../preview/preview.ts";
import { ThingKind, thingsOf } from "./things.ts";

export const ChangedThing = Edited.extend({
  kind: ThingKind,
  id: z.string().nullable(),
  configuration: Edited.shape.diff.describe("For an AP: how its expected state differs"),
}).meta({ id: "ChangedThing" });
export type ChangedThing = z.infer<typeof ChangedThing>;

/** Each thing that differs between two states, under a key that sorts by kind. */
export function changedBetween(
  before: Models,
  after: Models,
  kinds: readonly ThingKind[] = ThingKind.options,
): [string, () => ChangedThing][] {
  const affected = new Map(kinds.includes("access-point") ? affectedBetween(before, after) : []);
  return kinds.flatMap((kind) => {
    const earlier = thingsOf(before, kind);
    const later = thingsOf(after, kind);
    const rank = String(ThingKind.options.indexOf(kind)).padStart(2, "0");
    return [...new Set([...earlier.ids(), ...later.ids()])].flatMap((id) => {
      const was = earlier.read(id);
      const is = later.read(id);
      const expected = kind === "access-point" ? affected.get(id) : undefined;
      if (!expected && sameContent(was ?? null, is ?? null)) return [];
      const show = (): ChangedThing => ({
        action: !was ? "create" : is ? "update" : "delete",
        kind,
        id: id || null,
        name: (is ?? was)!.name as string | undefined ?? null,
        diff: diff(was ?? {}, is ?? {}),
        configuration: expected?.().diff ?? [],
      });
      return [[`${rank} ${id}`, show] as [string, () => ChangedThing]];
    });
  });
}
