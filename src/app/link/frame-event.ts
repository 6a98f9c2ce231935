import { Buffer } from "node:buffer";
import type { NewEvent } from "../../domain/shared/event.ts";
import type { MessageEvent } from "../../domain/messages/events.ts";
import { type Frame, methodOf, typeOfFrame } from "../../domain/messages/frame.ts";
import { newOrigin } from "../runtime/origin.ts";
import { newId } from "../runtime/random.ts";
import type { Services } from "../runtime/services.ts";
import { packFrame } from "../events/frame-packing.ts";
import { type FrameSecrets, maskQuotes, mayQuoteSecrets } from "./frame-secrets.ts";
import { MAX_PACKED_BYTES, MAX_UNREADABLE_BYTES } from "./limits.ts";

/** A frame as the transport decoded it. `text` is the frame's JSON with its params inflated. */
export type Inbound =
  | { raw: Uint8Array; frame: Frame; text: string; compressed: boolean }
  | { raw: Uint8Array; unreadable: string };

export interface FrameSource {
  serial: string;
  id: string;
}

/** The event that stands for a frame in the log. */
export async function frameEvent(
  { ledger, sealer }: Pick<Services, "ledger" | "sealer">,
  secrets: FrameSecrets,
  { serial, id: sessionId }: FrameSource,
  inbound: Inbound,
): Promise<NewEvent> {
  const received = { sessionId, bytes: inbound.raw.length };
  const stamp = (fact: MessageEvent): NewEvent => {
    const id = newId();
    return ledger.stamp(fact, newOrigin({ kind: "access-point", id: serial }, id), id);
  };
  const unreadable = async (reason: string): Promise<NewEvent> => {
    const kept = Buffer.from(inbound.raw.subarray(0, MAX_UNREADABLE_BYTES));
    const content = await sealer.seal(kept.toString("base64"));
    return stamp({ type: "UnreadableMessageReceived", data: { ...received, reason, content } });
  };

  if ("unreadable" in inbound) return unreadable(inbound.unreadable);
  const { frame, text, compressed } = inbound;
  let safe = await secrets.seal(frame, text);
  if (mayQuoteSecrets(frame)) safe = maskQuotes(safe, await secrets.masker(serial));
  // The AP's own text is kept where it can be: parsing rounds integers above 2^53.
  const attachment = packFrame(safe === frame ? text : JSON.stringify(safe));
  if (attachment.length > MAX_PACKED_BYTES) {
    return unreadable(`The frame packs to ${attachment.length} bytes; ${MAX_PACKED_BYTES} fit`);
  }
  const data = { ...received, method: methodOf(frame), compressed };
  return { ...stamp({ type: typeOfFrame(frame), data }), attachment };
}
