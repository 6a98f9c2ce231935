import { Refusal } from "../shared/errors.ts";

export const MAX_ROWS = {
  zones: 1_000,
  profiles: 1_000,
  WLANs: 4_096,
  rooms: 100_000,
  "room accounts": 100_000,
  "access points": 100_000,
};

export function requireSpace(table: { size: number }, kind: keyof typeof MAX_ROWS): void {
  if (table.size >= MAX_ROWS[kind]) {
    throw new Refusal("conflict", `The limit of ${MAX_ROWS[kind]} ${kind} is reached`);
  }
}
