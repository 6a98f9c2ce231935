import { type Bus, MAX_BUS_MESSAGE_BYTES } from "../../app/ports/bus.ts";
import type { Cancel, Clock } from "../../app/ports/clock.ts";
import { finishesWithin } from "../../app/timing.ts";
import { messageOf, Refusal } from "../../domain/errors.ts";
import { byteLength } from "../../domain/text.ts";

interface Listener {
  pattern: string[];
  handle(message: unknown, subject: string): unknown;
}

function matches(pattern: string[], subject: string): boolean {
  const tokens = subject.split(".");
  const open = pattern.at(-1) === ">";
  if (open ? tokens.length < pattern.length : tokens.length !== pattern.length) return false;
  return pattern.every((part, index) => part === "*" || part === ">" || part === tokens[index]);
}

/** Goes through JSON as a network would, so that nothing works only because it is shared. */
function encode(subject: string, message: unknown): string {
  const json = JSON.stringify(message ?? null);
  if (byteLength(json) <= MAX_BUS_MESSAGE_BYTES) return json;
  throw new Refusal("too-large", `A message on ${subject} exceeds ${MAX_BUS_MESSAGE_BYTES} bytes`);
}

function listen(listeners: Set<Listener>, pattern: string, handle: Listener["handle"]): Cancel {
  const listener = { pattern: pattern.split("."), handle };
  listeners.add(listener);
  return () => void listeners.delete(listener);
}

/** The bus of a single node. */
export function inProcessBus(clock: Clock, onListenerError: (error: unknown) => void): Bus {
  const subscribers = new Set<Listener>();
  const responders = new Set<Listener>();
  return {
    publish(subject, message) {
      const json = encode(subject, message);
      for (const listener of subscribers) {
        if (!matches(listener.pattern, subject)) continue;
        Promise.resolve()
          .then(() => subscribers.has(listener) && listener.handle(JSON.parse(json), subject))
          .catch(onListenerError);
      }
    },
    subscribe: (pattern, receive) => listen(subscribers, pattern, receive),
    respond: (pattern, answer) => listen(responders, pattern, answer),
    async request(subject, message, { timeoutMs }) {
      const json = encode(subject, message);
      const responder = responders.values().find(({ pattern }) => matches(pattern, subject));
      if (!responder) throw new Refusal("unavailable", `Nobody answers on ${subject}`);
      const answer = Promise.try(() => responder.handle(JSON.parse(json), subject))
        .catch((error: unknown) => {
          throw new Refusal("unavailable", `The request on ${subject} failed: ${messageOf(error)}`);
        });
      if (await finishesWithin(clock, timeoutMs, answer)) {
        return JSON.parse(encode(subject, await answer));
      }
      throw new Refusal("unavailable", `No answer on ${subject} within ${timeoutMs} ms`);
    },
    close() {
      subscribers.clear();
      responders.clear();
      return Promise.resolve();
    },
  };
}
