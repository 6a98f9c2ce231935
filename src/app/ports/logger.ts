export type LogFields = Record<string, string | number | boolean | null | undefined>;

/** Fields are flat, so that no object holding a secret can be logged by accident. */
export type Logger = Record<
  "debug" | "info" | "warn" | "error",
  (message: string, fields?: LogFields) => void
>;
