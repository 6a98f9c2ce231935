import { MAX_BUS_MESSAGE_BYTES, subjectToken } from "../../src/app/ports/bus.ts";
import { Refusal } from "../../src/domain/shared/errors.ts";
import { assert, suite, until } from "../support/harness.ts";

const PATIENT = { timeoutMs: 20_000 };

/** What every bus must do. `open()` gives a new one, once the programs in `needs` are there. */
export function busConformance(name, open, needs = []) {
  const test = suite(`bus: ${name}`);
  const check = (title, body) =>
    test.needing(...needs)(title, async () => {
      const bus = await open();
      const collect = (pattern) => {
        const heard = [];
        heard.cancel = bus.subscribe(pattern, (message) => heard.push(message));
        return heard;
      };
      /** Messages keep their order, so once this one is heard the earlier ones have been. */
      const flush = () => {
        const heard = collect("flush");
        bus.publish("flush", null);
        return until(() => heard.length);
      };
      await body({ bus, collect, flush }).finally(() => bus.close());
    });

  check("delivers to each matching subscriber, in order", async ({ bus, collect, flush }) => {
    const heard = ["a.b", "a.*", "a.>", "*.b.c"].map(collect);
    for (const subject of ["a", "a.b", "a.c", "a.b.c"]) bus.publish(subject, subject);
    await flush();
    assert.deepEqual(heard.map((messages) => [...messages]), [
      ["a.b"],
      ["a.b", "a.c"],
      ["a.b", "a.c", "a.b.c"],
      ["a.b.c"],
    ]);
  });

  check("sends a copy, and nothing after a cancel", async ({ bus, collect, flush }) => {
    const heard = collect("a");
    const message = { n: 1 };
    bus.publish("a", message);
    message.n = 2;
    await flush();
    heard.cancel();
    bus.publish("a", message);
    await flush();
    assert.deepEqual([...heard], [{ n: 1 }]);
  });

  check("goes on after a subscriber throws", async ({ bus, collect, flush }) => {
    bus.subscribe("a", () => assert.fail("a faulty subscriber"));
    const heard = collect("a");
    bus.publish("a", 1);
    await flush();
    assert.deepEqual([...heard], [1]);
  });

  check("keeps odd text within one token", async ({ bus, collect, flush }) => {
    const names = ["a.b", "*", ">", "a b", "", "%", "é", "a%2eb"];
    const heard = names.map((name) => collect(`node.${subjectToken(name)}`));
    for (const name of names) bus.publish(`node.${subjectToken(name)}`, name);
    await flush();
    assert.deepEqual(heard.map((messages) => [...messages]), names.map((name) => [name]));
  });

  check("brings each reply back to its request", async ({ bus }) => {
    bus.respond("double.*", (n) => Promise.resolve(n * 2));
    const replies = [1, 2, 3].map((n) => bus.request("double.it", n, PATIENT));
    assert.deepEqual(await Promise.all(replies), [2, 4, 6]);
  });

  check("says why a request got no reply", async ({ bus }) => {
    bus.respond("broken", () => assert.fail("out of order"));
    bus.respond("silent", () => new Promise(() => {}));
    const fails = (subject, options, message) =>
      assert.rejects(bus.request(subject, null, options), { kind: "unavailable", message });
    await fails("nobody", PATIENT, /Nobody answers/);
    await fails("broken", PATIENT, /out of order/);
    await fails("silent", { timeoutMs: 1 }, /within 1 ms/);
  });

  check("brings a responder's refusal back as it was", async ({ bus }) => {
    bus.respond("offline", () => Promise.reject(new Refusal("conflict", "It is offline")));
    const refusal = { kind: "conflict", message: "It is offline" };
    await assert.rejects(bus.request("offline", null, PATIENT), refusal);
    assert.equal(bus.problem(), null);
  });

  check("refuses a message over 1 MiB", async ({ bus }) => {
    const large = "x".repeat(MAX_BUS_MESSAGE_BYTES);
    assert.throws(() => bus.publish("a", large), { kind: "too-large" });
    await assert.rejects(bus.request("a", large, PATIENT), { kind: "too-large" });
  });

  test.run();
}
