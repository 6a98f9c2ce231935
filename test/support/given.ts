import { assert } from "./harness.ts";

export const T0 = "2026-01-01T00:00:00.000Z";

export function sealed(secret) {
  return { $sealed: `jwe ${crypto.randomUUID()}`, digest: `digest of ${secret}` };
}

/** Runs commands through a decider to reach a state, then tries one more. */
export function given(decider, ...commands) {
  let state = decider.initial();
  const apply = (command) => {
    const events = decider.decide(state, command);
    const time = command.now ? new Date(command.now).toISOString() : T0;
    for (const event of events) state = decider.evolve(state, event, time);
    return events;
  };
  commands.forEach(apply);
  return {
    state: () => state,
    apply,
    when: (command) => ({
      thenEvents: (...events) => assert.deepEqual(apply(command), events),
      thenTypes: (...types) => assert.deepEqual(apply(command).map(({ type }) => type), types),
      thenRefuses: (message, field) =>
        assert.throws(() => apply(command), (error) => {
          assert.equal(error.name, "Refusal");
          assert.match(error.message, message);
          if (field) assert.equal(error.details.field, field);
          return true;
        }),
    }),
  };
}
