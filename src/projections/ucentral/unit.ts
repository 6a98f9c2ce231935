import type { Capabilities } from "../../domain/access-point/capabilities.ts";
import type { Release } from "../../domain/access-point/release.ts";

/** What an AP is, whatever operators have said. */
export interface Unit {
  capabilities: Capabilities;
  /** Null for a development or vendor build. */
  release: Release | null;
}
