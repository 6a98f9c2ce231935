import { z } from "zod";
import { messageOf, Refusal } from "../../domain/shared/errors.ts";
import { keyRotations } from "../../domain/pki/state.ts";
import { nodeSubject } from "../cluster/subjects.ts";
import type { Origin } from "../runtime/origin.ts";
import type { Cancel } from "../ports/clock.ts";
import type { KeyRing } from "../ports/sealer.ts";
import type { Services } from "../runtime/services.ts";

const ASK_TIMEOUT_MS = 5_000;

export const SealingKeyView = z.object({
  keyId: z.string(),
  rotatedAt: z.iso.datetime().nullable(),
  rotations: z.int(),
}).meta({ id: "SealingKey" });
export type SealingKeyView = z.infer<typeof SealingKeyView>;

/** A new key cannot travel through the log or the bus, so every node must hold it beforehand. */
export class SealingKeys {
  readonly stop: Cancel;

  constructor(
    private readonly services: Services,
    private readonly ring: KeyRing,
    instance: string,
  ) {
    this.stop = services.bus.respond(nodeSubject(instance, "keys"), () => ring.spareKeyIds());
  }

  async view(): Promise<SealingKeyView> {
    const rotations = keyRotations(this.services.ledger.models.pki);
    const keyId = await this.ring.currentKeyId();
    return { keyId, rotatedAt: rotations.at(-1)?.time ?? null, rotations: rotations.length };
  }

  async rotate(origin: Origin): Promise<void> {
    const { ledger } = this.services;
    const earlierRotations = ledger.models.pki.keyRotations.size;
    const keyId = await this.#spareKey();
    await this.#requireOnOtherNodes(keyId);
    const rotation = { keyId, previousKey: await this.ring.wrapUnder(keyId) };
    await ledger.execute("pki", { type: "RotateSealingKey", rotation, earlierRotations }, origin);
  }

  async #spareKey(): Promise<string> {
    try {
      if ((await this.ring.spareKeyIds()).length === 0) this.ring.addSpareKey();
      return (await this.ring.spareKeyIds()).at(-1)!;
    } catch (error) {
      const advice = "Add a line from `openssl rand -base64 32` to it yourself, and rotate again";
      throw new Refusal(
        "conflict",
        `Cannot add a key to the key file: ${messageOf(error)}. ${advice}`,
      );
    }
  }

  async #requireOnOtherNodes(keyId: string): Promise<void> {
    const { ledger, bus, node } = this.services;
    for (const { name, status, instance } of ledger.models.nodes.members.values()) {
      if (status !== "up" || name === node) continue;
      const spare = await bus
        .request(nodeSubject(instance, "keys"), null, { timeoutMs: ASK_TIMEOUT_MS })
        .catch((error: unknown) => {
          throw new Refusal(
            "unavailable",
            `Cannot ask node ${name} for its keys: ${messageOf(error)}`,
          );
        });
      if (Array.isArray(spare) && spare.includes(keyId)) continue;
      throw new Refusal(
        "conflict",
        `Node ${name} lacks the new key. Copy the key file of node ${node} to every node, ` +
          "and rotate again",
      );
    }
  }
}
