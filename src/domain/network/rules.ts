import { Refusal } from "../errors.ts";

export const MAX_ROWS = { zones: 1_000, profiles: 1_000, WLANs: 4_096, "access points": 100_000 };

export function requireRoom(table: { size: number }, kind: keyof typeof MAX_ROWS): void {
  if (table.size >= MAX_ROWS[kind]) {
    throw new Refusal("conflict", `The limit of ${MAX_ROWS[kind]} ${kind} is reached`);
  }
}

interface Named {
  id: string;
  name: string;
}

export function requireUniqueName(table: Map<string, Named>, row: Named, noun: string): void {
  const name = row.name.toLowerCase();
  if (table.values().some((other) => other.id !== row.id && other.name.toLowerCase() === name)) {
    const message = `A ${noun} named ${JSON.stringify(row.name)} already exists`;
    throw new Refusal("conflict", message, { field: "name" });
  }
}

export function stillInUse(noun: string, row: Named, reason: string): Refusal {
  return new Refusal("conflict", `Cannot delete ${noun} ${JSON.stringify(row.name)}: ${reason}`);
}
