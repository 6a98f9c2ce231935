import { type Bus, subjectMatches } from "../../app/ports/bus.ts";
import type { Cancel, Clock } from "../../app/ports/clock.ts";
import { finishesWithin } from "../../app/runtime/timing.ts";
import { encodeMessage, noAnswerInTime, nobodyAnswers, readReply, replyTo } from "./messages.ts";

interface Listener {
  pattern: string;
  handle(message: unknown, subject: string): unknown;
}

function listen(listeners: Set<Listener>, pattern: string, handle: Listener["handle"]): Cancel {
  const listener = { pattern, handle };
  listeners.add(listener);
  return () => void listeners.delete(listener);
}

/** The bus of a single node. It goes through JSON, so that nothing works only by being shared. */
export function inProcessBus(clock: Clock, onListenerError: (error: unknown) => void): Bus {
  const subscribers = new Set<Listener>();
  const responders = new Set<Listener>();
  return {
    publish(subject, message) {
      const json = encodeMessage(subject, message);
      for (const listener of subscribers) {
        if (!subjectMatches(listener.pattern, subject)) continue;
        Promise.resolve()
          .then(() => subscribers.has(listener) && listener.handle(JSON.parse(json), subject))
          .catch(onListenerError);
      }
    },
    subscribe: (pattern, receive) => listen(subscribers, pattern, receive),
    respond: (pattern, answer) => listen(responders, pattern, answer),
    async request(subject, message, { timeoutMs }) {
      const json = encodeMessage(subject, message);
      const responder = responders.values().find(({ pattern }) => subjectMatches(pattern, subject));
      if (!responder) throw nobodyAnswers(subject);
      const reply = replyTo(subject, json, (request) => responder.handle(request, subject));
      if (await finishesWithin(clock, timeoutMs, reply)) return readReply(await reply);
      throw noAnswerInTime(subject, timeoutMs);
    },
    problem: () => null,
    close() {
      subscribers.clear();
      responders.clear();
      return Promise.resolve();
    },
  };
}
