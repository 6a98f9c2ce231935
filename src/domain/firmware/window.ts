import { type MaintenanceWindow, WEEKDAYS } from "./model.ts";

/** By the wall clock of its time zone. A window over midnight belongs to the day it opens on. */
export function isInWindow(
  { start, end, timeZone, days }: MaintenanceWindow,
  now: number,
): boolean {
  const parts = new Intl.DateTimeFormat("en-US", {
    timeZone,
    weekday: "short",
    hour: "2-digit",
    minute: "2-digit",
    hourCycle: "h23",
  }).formatToParts(now);
  const part = (name: string): string => parts.find(({ type }) => type === name)!.value;
  const time = `${part("hour")}:${part("minute")}`;
  const today = WEEKDAYS.findIndex((day) => day === part("weekday").toLowerCase());
  if (time >= start) return (time < end || end < start) && days.includes(WEEKDAYS[today]!);
  return end < start && time < end && days.includes(WEEKDAYS.at(today - 1)!);
}

export function describeWindow({ start, end, timeZone, days }: MaintenanceWindow): string {
  const some = WEEKDAYS.some((day) => !days.includes(day)) ? ` on ${days.join(", ")}` : "";
  return `${start} to ${end} ${timeZone}${some}`;
}
