import { z } from "zod";

const Source = z.enum(["default", "zone", "profile", "wlan", "access-point", "board"]);
type Source = z.infer<typeof Source>;

const Sourced = z.object({
  value: z.union([z.string(), z.number(), z.boolean(), z.array(z.string())]).nullable(),
  source: Source,
});
type Value = z.infer<typeof Sourced>["value"];

export const Effective = Sourced.extend({
  requested: Sourced.optional().describe("What was asked for, where the AP gets less"),
});
export type Effective = z.infer<typeof Effective>;

/** Collects, during rendering, where each value came from and why any was lowered. */
export class Explanation {
  readonly effective: Record<string, Effective> = {};
  readonly notes: string[] = [];
  /** What the board cannot do, whatever is set. */
  readonly boardNotes: string[] = [];

  /** The first value that is set. Give the levels from the AP outwards. */
  choose<Chosen extends Value>(
    name: string,
    levels: Partial<Record<Source, Chosen | null>>,
  ): Chosen | null {
    const [source = "default", value = null] = Object.entries(levels)
      .find(([, value]) => value !== null && value !== undefined) ?? [];
    this.effective[name] = { value, source: source as Source };
    return value;
  }

  lower(name: string, value: Value, reason: string | null): void {
    const { requested, ...chosen } = this.effective[name]!;
    this.effective[name] = { value, source: "board", requested: requested ?? chosen };
    if (reason) this.note(reason);
  }

  note(text: string): void {
    this.notes.push(text);
  }
}
