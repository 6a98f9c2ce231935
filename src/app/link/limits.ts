import type { Rate } from "../runtime/rate-limiter.ts";

const MIB = 1024 * 1024;

export const MAX_FRAME_BYTES = MIB;
export const MAX_INFLATED_BYTES = 4 * MIB;
export const MAX_FRAME_DEPTH = 64;
/** As base64, this leaves room for the rest of the event within one append. */
export const MAX_PACKED_BYTES = 750 * 1024;
export const MAX_UNREADABLE_BYTES = 256 * 1024;

/** For each AP. Past these, reading slows; nothing is dropped. */
export const FRAME_RATE: Rate = { burst: 500, refillMs: 1000 / 50 };
export const BYTE_RATE: Rate = { burst: 32 * MIB, refillMs: 1000 / MIB };

/** For each AP. Connections go into a permanent stream, so past this they are refused. */
export const CONNECT_RATE: Rate = { burst: 100, refillMs: 10_000 };
export const MAX_SOCKETS_PER_ACCESS_POINT = 16;

/** Across all APs: bounds the memory that inflated frames take while the store is slow. */
export const MAX_FRAMES_IN_PROGRESS = 128;

/** While the store is slow, reading goes on this far, so that APs' pings are still answered. */
export const MAX_WAITING_FRAMES = 32;
export const MAX_WAITING_BYTES = 256 * 1024;
export const MAX_WAITING_BYTES_OF_ALL = 64 * MIB;

export const MAX_OPEN_REQUESTS = 16;
export const MAX_UNREAD_BYTES = MIB;

export const GREETING_TIMEOUT_MS = 30_000;
/** One quiet interval earns a ping; a second one ends the connection. */
export const KEEPALIVE_INTERVAL_MS = 20_000;
export const MAX_PINGS_PER_INTERVAL = 100;
