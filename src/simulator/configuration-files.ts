import { FACTORY_UUID } from "../domain/access-point/uuid.ts";
import { RunningConfig } from "./state-report.ts";

export interface ConfigureResult {
  uuid: number;
  status: { error: number; text: string; rejected?: string[] };
}

/** Stores configurations as the stock client does: only the one with the highest uuid counts. */
export class ConfigurationFiles {
  active: RunningConfig | null = null;
  #highest: { uuid: number; config: unknown } = { uuid: FACTORY_UUID, config: null };

  get activeUuid(): number {
    return this.active?.uuid ?? FACTORY_UUID;
  }

  /** Null where a real AP would not answer. */
  configure(uuid: number, config: { uuid?: unknown }): ConfigureResult | null {
    if (config.uuid !== uuid) return null;
    if (uuid >= this.#highest.uuid) this.#highest = { uuid, config };
    const highest = this.#highest.uuid;
    if (highest === this.activeUuid) {
      return { uuid: highest, status: { error: 0, text: "Already applied." } };
    }
    const { data, error } = RunningConfig.safeParse(this.#highest.config);
    if (!data) {
      const rejected = error.issues.map(({ path, message }) =>
        `[E] (In /${path.join("/")}) ${message}`
      );
      return { uuid: highest, status: { error: 2, text: "Failed", rejected } };
    }
    this.active = data;
    return { uuid: highest, status: { error: 0, text: "Success" } };
  }
}
