import { MAX_APPEND_BYTES } from "../../src/app/ports/event-store.ts";
import { assert, suite, until } from "../support/harness.ts";

export function event(data = {}, extra = {}) {
  const id = crypto.randomUUID();
  const metadata = {
    version: 1,
    time: "2026-01-01T00:00:00.000Z",
    actor: { kind: "system", id: "test" },
    correlationId: id,
    causationId: id,
  };
  return { id, type: "Tested", data, metadata, ...extra };
}

const numbered = (count) => Array.from({ length: count }, (_, n) => event({ n }));
const numbers = (events) => events.map(({ data }) => data.n);
const conflict = { name: "RevisionConflict" };

export function follow(store, options) {
  const stop = new AbortController();
  const seen = { events: [], caughtUpAt: null };
  const done = (async () => {
    for await (const batch of store.subscribe({ ...options, signal: stop.signal })) {
      seen.events.push(...batch.events);
      if (batch.caughtUp) seen.caughtUpAt ??= seen.events.length;
    }
  })();
  return Object.assign(seen, {
    async [Symbol.asyncDispose]() {
      stop.abort();
      await done;
    },
  });
}

/**
 * What every event store must do. `open()` gives a disposable `{store, reopen(), wait(seconds)}`.
 * Each case has a stream category of its own, so the store need not be empty.
 */
export function eventStoreConformance(name, open) {
  const test = suite(`event store: ${name}`);
  const check = (title, body) =>
    test(title, async () => {
      await using fixture = await open();
      const category = `c${crypto.randomUUID().replaceAll("-", "")}`;
      const read = (stream, options) => fixture.store.read(stream, { limit: 5000, ...options });
      await body({ ...fixture, read, category, a: `${category}-a`, b: `${category}-b` });
    });

  check("returns events as they were appended", async ({ store, read, a }) => {
    const events = [
      event({ text: "é'\"\0😀", nested: [null, 1.5] }),
      event({}, { attachment: new Uint8Array([0, 255, 10]) }),
      event({}, { attachment: new TextEncoder().encode('\ufeff{"é":\0}') }),
    ];
    const result = await store.append(a, events, "none");
    const stored = await read(a);
    assert.deepEqual(
      stored.map(({ position: _, ...rest }) => rest),
      events.map((event, revision) => ({ ...event, stream: a, revision })),
    );
    assert.deepEqual(result, { revision: 2, position: stored[2].position });
  });

  check("reads a missing stream as empty", async ({ read, a }) => {
    assert.deepEqual([await read(a), await read(a, { backwards: true })], [[], []]);
  });

  check("reads in both directions, from a revision, up to a limit", async ({ store, read, a }) => {
    await store.append(a, numbered(5), "none");
    assert.deepEqual(numbers(await read(a, { after: 0, limit: 2 })), [1, 2]);
    assert.deepEqual(numbers(await read(a, { backwards: true, limit: 2 })), [4, 3]);
    assert.deepEqual(numbers(await read(a, { backwards: true, after: 2 })), [1, 0]);
    assert.deepEqual(await read(a, { backwards: true, after: 0 }), []);
    assert.deepEqual(await read(a, { after: 4 }), []);
  });

  check("refuses a wrong revision and stores none of the append", async ({ store, read, a, b }) => {
    await store.append(a, numbered(2), "none");
    for (const expected of ["none", 0, 2]) {
      await assert.rejects(store.append(a, numbered(2), expected), conflict);
    }
    await assert.rejects(store.append(b, numbered(1), 0), conflict);
    assert.equal((await store.append(a, numbered(1), 1)).revision, 2);
    assert.equal((await store.append(a, numbered(1), "any")).revision, 3);
    assert.deepEqual([(await read(a)).length, (await read(b)).length], [4, 0]);
  });

  check("lets exactly one of several racing appends win", async ({ store, read, a, b }) => {
    const racing = numbered(10).map((event) => store.append(a, [event], "none"));
    const bystander = store.append(b, numbered(1), "none");
    const results = await Promise.allSettled(racing);
    assert.equal(results.filter(({ status }) => status === "fulfilled").length, 1);
    assert.equal((await read(a)).length, 1);
    assert.equal((await bystander).revision, 0);
  });

  check("takes a repeated append for the same one", async ({ store, read, a }) => {
    const [first, second] = [numbered(2), numbered(1)];
    const both = async () => [
      await store.append(a, first, "none"),
      await store.append(a, second, "any"),
    ];
    const results = await both();
    assert.deepEqual(results.map(({ revision }) => revision), [1, 2]);
    assert.deepEqual(await both(), results);
    await assert.rejects(store.append(a, [first[0], event()], "none"), conflict);
    assert.equal((await read(a)).length, 3);
  });

  check("refuses an append over 1 MiB, and an empty one", async ({ store, read, a }) => {
    const half = () => event({}, { attachment: new Uint8Array(MAX_APPEND_BYTES / 2) });
    await assert.rejects(store.append(a, [half(), half()], "any"), { kind: "too-large" });
    await assert.rejects(store.append(a, [], "any"), { kind: "invalid" });
    await store.append(a, [half()], "none");
    assert.equal((await read(a)).length, 1);
  });

  check("orders the whole log by positions that sort as text", async ({ store, a, b }) => {
    const positions = [];
    for (const next of numbered(12)) {
      positions.push((await store.append(next.data.n % 2 ? a : b, [next], "any")).position);
    }
    assert.deepEqual([...new Set(positions)].sort(), positions);
    const after = positions[5];
    assert.deepEqual(numbers(await store.readAll({ after, limit: 3 })), [6, 7, 8]);
    assert.deepEqual(numbers(await store.readAll({ after, limit: 2, backwards: true })), [4, 3]);
    await assert.rejects(store.readAll({ after: "nonsense", limit: 1 }), { kind: "invalid" });
  });

  check("subscribes to whole categories only", async ({ store, category, a }) => {
    const streams = [a, `${category}x-a`, category, `other${category}`];
    for (const [n, stream] of streams.entries()) await store.append(stream, [event({ n })], "any");
    await using seen = follow(store, { categories: [category, `other${category}`] });
    await until(() => seen.caughtUpAt !== null);
    assert.deepEqual(numbers(seen.events), [0, 2, 3]);
  });

  check(
    "gives a subscriber no part of an append without the rest",
    async ({ store, category, a, b }) => {
      for (let count = 0; count < 80; count++) {
        await store.append(
          count % 2 ? a : b,
          numbered(7),
          "any",
        );
      }
      const [stop, sizes] = [new AbortController(), []];
      for await (
        const { events, caughtUp } of store.subscribe({
          categories: [category],
          signal: stop.signal,
        })
      ) {
        sizes.push(events.length);
        if (caughtUp) stop.abort();
      }
      assert.deepEqual(
        [sizes.reduce((sum, size) => sum + size), sizes.filter((size) => size % 7)],
        [560, []],
      );
    },
  );

  check("says that it has caught up even with nothing stored", async ({ store, category }) => {
    await using seen = follow(store, { categories: [category] });
    await until(() => seen.caughtUpAt !== null);
    assert.equal(seen.caughtUpAt, 0);
  });

  check("goes from stored to new events with no gap", async ({ store, category, a, b }) => {
    const events = numbered(1300);
    const { position } = await store.append(a, events.slice(0, 100), "any");
    await store.append(a, events.slice(100, 1200), "any");
    await using seen = follow(store, { categories: [category], after: position });
    for (const next of events.slice(1200)) await store.append(b, [next], "any");
    await until(() => seen.events.length >= 1200);
    assert.deepEqual(numbers(seen.events), numbers(events.slice(100)));
    assert.ok(seen.caughtUpAt >= 1100);
  });

  check("hides events past a stream's age and goes on counting", async (fixture) => {
    const { store, read, wait, a, b } = fixture;
    await store.setMaxAge(a, 2);
    await store.setMaxAge(b, 2);
    await store.setMaxAge(b, null);
    for (const stream of [a, b]) await store.append(stream, numbered(2), "none");
    await wait(3);
    await store.append(a, [event({ n: 2 })], 1);
    assert.deepEqual((await read(a)).map(({ revision }) => revision), [2]);
    assert.deepEqual(numbers(await read(b)), [0, 1]);
  });

  check(
    "truncates a stream, also to nothing, and goes on counting",
    async ({ store, read, a, b }) => {
      for (const stream of [a, b]) await store.append(stream, numbered(3), "none");
      await store.truncate(a, 2);
      await store.truncate(a, 1);
      await store.truncate(b, 3);
      assert.deepEqual([numbers(await read(a)), await read(b)], [[2], []]);
      assert.deepEqual(await store.read(a, { after: 2, backwards: true, limit: 1 }), []);
      await assert.rejects(store.append(b, numbered(1), "none"), {
        name: "RevisionConflict",
        actual: 2,
      });
      assert.equal((await store.append(b, numbered(1), 2)).revision, 3);
    },
  );

  check("keeps what it acknowledged when it is opened again", async ({ store, reopen, a }) => {
    const { position } = await store.append(a, numbered(3), "none");
    const stored = await (await reopen()).read(a, { limit: 10 });
    assert.deepEqual([numbers(stored), stored[2].position], [[0, 1, 2], position]);
  });

  test.run();
}
