import {
  type Adoption,
  type AdoptionOutcome,
  pinnedKey,
} from "../../domain/access-point/adoption.ts";
import { MINUTE } from "../../domain/shared/durations.ts";
import { clipped } from "../../domain/shared/text.ts";
import { accessPointState } from "../../projections/models/models.ts";
import type { Origin } from "../runtime/origin.ts";
import type { ApTask } from "../ports/ap-task.ts";
import { type SshClient, SshFailure, type SshShell } from "../ports/ssh.ts";
import type { Services } from "../runtime/services.ts";
import { sleep } from "../runtime/timing.ts";
import { type Device, identify } from "./identify.ts";
import { loginsFor } from "./logins.ts";

const RETRY_MS = 2_000;
const PATIENCE_MS = MINUTE;
const FLASH_PATIENCE_MS = 10 * MINUTE;

export interface StepResult {
  outcome: "done" | "skipped";
  detail: string;
}

export const done = (detail: string): StepResult => ({ outcome: "done", detail });
export const skipped = (detail: string): StepResult => ({ outcome: "skipped", detail });

/** Ends an adoption with this outcome. */
export class AdoptionFailure extends Error {
  constructor(readonly outcome: AdoptionOutcome, message: string) {
    super(message);
  }
}

/** One adoption's SSH connection, made again whenever the AP drops it. */
export class SshConnection {
  #current: { shell: SshShell; device: Device } | undefined;

  constructor(
    private readonly services: Services,
    private readonly ssh: SshClient,
    readonly serial: string,
    readonly origin: Origin,
    readonly signal: AbortSignal,
  ) {}

  get adoption(): Adoption {
    return accessPointState(this.services.ledger.models, this.serial).ssh.adoption!;
  }

  /** Does some work on the AP, from its start again if the connection breaks. */
  async at<Result>(work: (shell: SshShell, device: Device) => Promise<Result>): Promise<Result> {
    const { clock } = this.services;
    const since = clock.now();
    for (;;) {
      this.signal.throwIfAborted();
      try {
        const { shell, device } = this.#current ??= await this.#connect();
        return await work(shell, device);
      } catch (error) {
        this.leave();
        if (!(error instanceof SshFailure)) throw error;
        const flashed = this.adoption.flashes > 0;
        const waits = error.kind === "unreachable" &&
          clock.now() - since < (flashed ? FLASH_PATIENCE_MS : PATIENCE_MS);
        if (!waits) throw new AdoptionFailure(error.kind, error.message);
        await sleep(clock, RETRY_MS, this.signal);
      }
    }
  }

  /** Gives what the task printed, or ends the adoption with its words. */
  run(task: () => ApTask | Promise<ApTask>, onFailure: AdoptionOutcome): Promise<string> {
    return this.at(async (shell) => requireSuccess(await shell.run(await task()), onFailure));
  }

  leave(): void {
    this.#current?.shell.close();
    this.#current = undefined;
  }

  async #connect(): Promise<{ shell: SshShell; device: Device }> {
    const { services, ssh, serial, signal } = this;
    const { address, port, registrationId } = this.adoption;
    const pinned = pinnedKey(accessPointState(services.ledger.models, serial).ssh, registrationId);
    const hostKey = pinned ?? (await ssh.greet({ address, port, signal })).hostKey;
    const target = { address, port, signal, pinnedKey: hostKey };
    const shell = await ssh.open(target, await loginsFor(services, serial));
    try {
      const device = await identify(shell);
      if (device?.serial !== serial) {
        const what = device ? `access point ${device.serial}` : "no OpenWiFi access point";
        throw new AdoptionFailure("wrong_device", `The host at ${address} is ${what}`);
      }
      if (device.flashing) throw new SshFailure("unreachable", "The AP has not finished flashing");
      const pin = { type: "PinHostKey", hostKey, registrationId } as const;
      await services.ledger.accessPoint(serial, pin, this.origin);
      return { shell, device };
    } catch (error) {
      shell.close();
      throw error;
    }
  }
}

export function requireSuccess(
  { succeeded, output }: { succeeded: boolean; output: string },
  onFailure: AdoptionOutcome,
): string {
  if (succeeded) return output;
  throw new AdoptionFailure(
    onFailure,
    clipped(output.split("\n").at(-1) || "It failed silently", 400),
  );
}
