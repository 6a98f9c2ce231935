/** The uuid of the configuration that an AP ships with. */
export const FACTORY_UUID = 1;

/** The client reads uuids and request ids as int32. */
export const MAX_UUID = 2 ** 31 - 1;

/** The AP cleans up old configurations only if their uuids are ten digits starting with 1. */
export const FIRST_UUID = 1_000_000_000;
const LAST_TIDY_UUID = 1_999_999_999;

/** Unix seconds where the clock allows, and always above what the AP holds. Null if none is. */
export function nextUuid(highestUuid: number, now: number): number | null {
  const seconds = Math.floor(now / 1000);
  const uuid = Math.max(FIRST_UUID, highestUuid + 1, seconds <= LAST_TIDY_UUID ? seconds : 0);
  return uuid <= MAX_UUID ? uuid : null;
}
