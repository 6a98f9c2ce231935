import { replaceParts, replacePartsAsync } from "../../domain/shared/json.ts";
import type { Frame } from "../../domain/messages/frame.ts";
import { isSealed, MASK } from "../../domain/shared/secret.ts";

import type { Services } from "../runtime/services.ts";

const SECRET_NAME = /(?:password|passwd|passphrase|secret|psk|^key|private[_-]?key)$/i;

/** Spares most frames a walk. An escaped letter could hide a name, so it also counts. */
const MAY_HOLD_SECRET = /(?:password|passwd|passphrase|secret|psk|key)"|\\u00[2-7]/i;

/** These hold figures and SSIDs, not prose. Masking there would damage an SSID that is its PSK. */
const STRUCTURED_METHODS: unknown[] = ["connect", "state", "healthcheck", "telemetry", "wifiscan"];

/** Keeps secrets in what APs send out of the log. */
export class FrameSecrets {
  readonly #wlanKeys = new Map<string, string>();

  constructor(private readonly services: Pick<Services, "ledger" | "sealer">) {}

  /** Seals the values of fields that are secret by name. Returns the frame itself if it has none. */
  async seal(frame: Frame, text: string): Promise<Frame> {
    const { sealer } = this.services;
    // A proxied RADIUS packet carries a user's credentials.
    const isRadius = "radius" in frame && !("method" in frame);
    if (!isRadius && !MAY_HOLD_SECRET.test(text)) return frame;
    let sealedAny = false;
    const sealed = await replacePartsAsync(frame, (part, name) => {
      const secret = SECRET_NAME.test(name) || (isRadius && name === "data");
      if (!secret || part === null || typeof part === "boolean") return undefined;
      sealedAny = true;
      return sealer.seal(typeof part === "string" ? part : JSON.stringify(part));
    });
    return sealedAny ? sealed as Frame : frame;
  }

  /** A function that masks the secrets this AP could be quoting from its configuration. */
  async masker(serial: string): Promise<(text: string) => string> {
    const { ledger: { models }, sealer } = this.services;
    if (this.#wlanKeys.size < models.wlanKeys.size) {
      for (const [digest, key] of models.wlanKeys) {
        if (!this.#wlanKeys.has(digest)) this.#wlanKeys.set(digest, await sealer.unseal(key));
      }
    }
    const rootPassword = models.network.rootPasswords.get(serial);
    const own = rootPassword ? [await sealer.unseal(rootPassword)] : [];
    return (text) =>
      [...own, ...this.#wlanKeys.values()].filter((secret) => text.includes(secret))
        .sort((a, b) => b.length - a.length)
        .reduce((masked, secret) => masked.replaceAll(secret, MASK), maskSignatures(text));
  }
}

export function mayQuoteSecrets(frame: Frame): boolean {
  return !STRUCTURED_METHODS.includes(frame.method);
}

/** Masks quoted secrets in a frame's strings. Returns the frame itself if it quotes none. */
export function maskQuotes(frame: Frame, mask: (text: string) => string): Frame {
  let maskedAny = false;
  const masked = replaceParts(frame, (part, name) => {
    if (isSealed(part)) return part;
    if (typeof part !== "string" || name === "serial" || name === "method") return undefined;
    const result = mask(part);
    maskedAny ||= result !== part;
    return result;
  });
  return maskedAny ? masked as Frame : frame;
}

/** An AP quotes a firmware URL, which is signed, when its download fails, sometimes as JSON. */
function maskSignatures(text: string): string {
  return text.replace(/(\/\d{10}\\?\/)[\da-f]{64}/g, `$1${MASK}`);
}
