import { Buffer } from "node:buffer";
import { existsSync } from "node:fs";
import { wholeStream } from "../../app/runtime/log-reading.ts";
import type { EventStore } from "../../app/ports/event-store.ts";
import type { Logger } from "../../app/ports/logger.ts";
import type { KeyRing } from "../../app/ports/sealer.ts";
import { upcast } from "../../domain/catalogue.ts";
import { messageOf, Refusal } from "../../domain/shared/errors.ts";
import { allAuthorities, keyRotations } from "../../domain/pki/state.ts";
import { PKI_STREAM } from "../../domain/streams.ts";
import { createModels, type Models, project } from "../../projections/models/models.ts";
import { jweSealer, keyIdOf, type KeySealer } from "./jwe-sealer.ts";
import { addSealingKey, loadSealingKeys } from "./key-file.ts";

type Source = Pick<Models, "pki" | "wlanKeys">;

function keysInFile(path: string, logIsEmpty = false): Promise<KeySealer[]> {
  return Promise.all(loadSealingKeys(path, { logIsEmpty }).map(jweSealer));
}

/** Every key that the log has used, newest first. The file need hold only that one. */
async function unwrapKeys(path: string, { pki }: Source): Promise<KeySealer[]> {
  const rotations = keyRotations(pki).reverse();
  // The CA's key is the first thing ever sealed.
  const [authority] = allAuthorities(pki);
  const wanted = rotations[0]?.keyId ?? (authority && keyIdOf(authority.privateKey));
  const inFile = await keysInFile(path, !authority);
  const current = wanted ? inFile.find(({ keyId }) => keyId === wanted) : inFile[0];
  if (!current) {
    const rotated = rotations[0] ? `: it was rotated at ${rotations[0].time}` : "";
    throw new Error(
      `The sealing key ${path} is not the one that this log was sealed with${rotated}`,
    );
  }
  const keys = [current];
  for (const { previousKey } of rotations) {
    keys.push(await jweSealer(Buffer.from(await keys.at(-1)!.unseal(previousKey), "base64")));
  }
  return keys;
}

/** Reads only the CAs' stream, so that a start without the key ends before it writes anything. */
export async function requireSealingKey(
  store: Pick<EventStore, "read">,
  path: string,
): Promise<void> {
  const models = createModels();
  for await (const event of wholeStream(store, PKI_STREAM)) project(models, upcast(event));
  if (models.pki.authorities.size > 0) await unwrapKeys(path, models);
}

/** Seals under the key that the log names as current, and follows its rotations. */
export async function openKeyRing(path: string, source: Source, log: Logger): Promise<KeyRing> {
  const { pki, wlanKeys } = source;
  if (pki.authorities.size === 0 && existsSync(path)) {
    log.warn("There is a sealing key but the log is empty. If you are restoring, check its place");
  }
  let known = await unwrapKeys(path, source);

  async function keys(): Promise<[KeySealer, ...KeySealer[]]> {
    while (known.length <= pki.keyRotations.size) {
      known = await unwrapKeys(path, source).catch((error: unknown) => {
        throw new Refusal("unavailable", messageOf(error));
      });
    }
    return known as [KeySealer, ...KeySealer[]];
  }

  return {
    async seal(secret) {
      const [current, ...older] = await keys();
      // Equal WLAN keys must keep equal digests. An old key learns nothing: it opens that secret.
      const digest = older.map((key) => key.digestOf(secret)).find((old) => wlanKeys.has(old));
      return { ...await current.seal(secret), ...digest && { digest } };
    },
    async unseal(sealed) {
      const all = await keys();
      const wanted = keyIdOf(sealed);
      return (all.find(({ keyId }) => keyId === wanted) ?? all[0]).unseal(sealed);
    },
    sign: async (text) => (await keys())[0].sign(text),
    currentKeyId: async () => (await keys())[0].keyId,
    async spareKeyIds() {
      const used = (await keys()).map(({ keyId }) => keyId);
      return (await keysInFile(path)).map(({ keyId }) => keyId).filter((id) => !used.includes(id));
    },
    addSpareKey: () => addSealingKey(path),
    async wrapUnder(spareId) {
      const spare = (await keysInFile(path)).find(({ keyId }) => keyId === spareId)!;
      return spare.seal(Buffer.from((await keys())[0].key).toString("base64"));
    },
  };
}
