// How messages, replies and failures look on any bus.
import { z } from "zod";
import { MAX_BUS_MESSAGE_BYTES } from "../../app/ports/bus.ts";
import { messageOf, Refusal, REFUSAL_KINDS } from "../../domain/shared/errors.ts";
import { byteLength } from "../../domain/shared/text.ts";

const Reply = z.union([
  z.object({ refused: z.enum(REFUSAL_KINDS), message: z.string() }),
  z.object({ answer: z.unknown() }),
]);

export function encodeMessage(subject: string, message: unknown): string {
  const json = JSON.stringify(message ?? null);
  if (byteLength(json) <= MAX_BUS_MESSAGE_BYTES) return json;
  throw new Refusal("too-large", `A message on ${subject} exceeds ${MAX_BUS_MESSAGE_BYTES} bytes`);
}

/** Never rejects: a responder's failure is itself the reply. */
export async function replyTo(
  subject: string,
  request: string,
  answer: (message: unknown) => unknown,
): Promise<string> {
  try {
    return encodeMessage(subject, { answer: await answer(JSON.parse(request)) ?? null });
  } catch (error) {
    const { kind, message } = error instanceof Refusal
      ? error
      : new Refusal("unavailable", `The request on ${subject} failed: ${messageOf(error)}`);
    return JSON.stringify({ refused: kind, message });
  }
}

export function readReply(json: string): unknown {
  const reply = Reply.parse(JSON.parse(json));
  if ("refused" in reply) throw new Refusal(reply.refused, reply.message);
  return reply.answer;
}

export function nobodyAnswers(subject: string): Refusal {
  return new Refusal("unavailable", `Nobody answers on ${subject}`);
}

export function noAnswerInTime(subject: string, timeoutMs: number): Refusal {
  return new Refusal("unavailable", `No answer on ${subject} within ${timeoutMs} ms`);
}
