import { FACTORY_UUID } from "../domain/access-point/uuid.ts";
import { RunningConfig } from "./state-report.ts";

export interface ConfigureResult {
  uuid: number;
  status: { error: number; text: string; rejected?: string[] };
}

interface File {
  uuid: number;
  config: unknown;
}

/** Stores configurations as the stock client does: only the one with the highest uuid counts. */
export class ConfigurationFiles {
  active: RunningConfig | null = null;
  /** What the client believes it runs, and says in all but state reports. */
  rememberedUuid = FACTORY_UUID;
  #highest: File = { uuid: FACTORY_UUID, config: null };

  get activeUuid(): number {
    return this.active?.uuid ?? FACTORY_UUID;
  }

  /** Gives the apply, to be run in its turn. Null where a real AP would not answer. */
  store(uuid: number, config: { uuid?: unknown }): (() => ConfigureResult) | null {
    if (config.uuid !== uuid) return null;
    if (uuid >= this.#highest.uuid) this.#highest = { uuid, config };
    this.rememberedUuid = this.activeUuid;
    const file = this.#highest;
    return () => this.#apply(file);
  }

  #apply({ uuid, config }: File): ConfigureResult {
    if (uuid === this.activeUuid) return { uuid, status: { error: 0, text: "Already applied." } };
    const { data, error } = RunningConfig.safeParse(config);
    if (!data) {
      this.rememberedUuid = this.activeUuid;
      const rejected = error.issues.map(({ path, message }) =>
        `[E] (In /${path.join("/")}) ${message}`
      );
      return { uuid, status: { error: 2, text: "Failed", rejected } };
    }
    this.active = data;
    // The stock client's mistake: a newer file may still be waiting for its turn.
    this.rememberedUuid = this.#highest.uuid;
    return { uuid, status: { error: 0, text: "Success" } };
  }
}
