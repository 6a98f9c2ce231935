import { categoryOf, MESSAGES_CATEGORY } from "../domain/streams.ts";
import type { Bus } from "./ports/bus.ts";
import type { Cancel } from "./ports/clock.ts";

const PREFIX = "airledger.changes";

/** A hint for live pages to read again. It names a stream category and carries no data. */
export function announceChange(bus: Bus, stream: string): void {
  const category = categoryOf(stream);
  if (category !== MESSAGES_CATEGORY) bus.publish(`${PREFIX}.${category}`, null);
}

export function onChange(bus: Bus, listener: (category: string) => void): Cancel {
  return bus.subscribe(`${PREFIX}.*`, (_, subject) => listener(subject.slice(PREFIX.length + 1)));
}
