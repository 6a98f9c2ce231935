// AIRLEDGER_TEST_SEEDS=200 runs seeds 1 to 200, and AIRLEDGER_TEST_SEEDS=17-17 one of them. A seed
// fixes what is done and in what order; how that interleaves with the sockets is up to the system.
import { readdirSync, rmSync } from "node:fs";
import process from "node:process";
import { setTimeout as delay } from "node:timers/promises";
import { upcast } from "../../src/domain/catalogue.ts";
import { Refusal } from "../../src/domain/shared/errors.ts";
import { PERMANENT_CATEGORIES } from "../../src/domain/streams.ts";
import { createModels, project } from "../../src/projections/models/models.ts";
import { unsealed } from "../../src/app/runtime/secrets.ts";
import { expectedConfig } from "../../src/projections/expected-state/expected-config.ts";
import { FakeClock, HOUR, MINUTE, SECOND } from "../support/fake-clock.ts";
import { assert, scratch, suite, until } from "../support/harness.ts";
import { ALL_RADIOS } from "../support/operator.ts";
import { seeded } from "../support/random.ts";
import { stateAt, station } from "../support/reports.ts";
import { startSite } from "../support/site.ts";

const test = suite("a simulation of faults");
const STEPS = 120;
const SERIALS = ["0a0000000001", "0a0000000002", "0a0000000003", "0a0000000004"];

/** It keeps its configuration across connections, and takes only a higher uuid, as the real one. */
class FickleAp {
  config = { uuid: 1 };
  loses = null;
  minute = 0;

  constructor(serial, identity) {
    Object.assign(this, { serial, identity });
  }

  get isOnline() {
    return this.link && !this.link.closed && this.link.socket.readyState === 1;
  }

  async dial(site) {
    const link = this.link = await site.dial(this.identity, { serial: this.serial });
    link.socket.on("message", (data) => {
      const [push, loses] = [JSON.parse(data), this.loses];
      this.loses = null;
      if (loses === "request") return;
      const isNewer = push.params.uuid > this.config.uuid;
      if (isNewer) this.config = push.params.config;
      if (loses === "reply") return;
      link.answer(
        push,
        isNewer ? undefined : { error: 0, text: "Already applied." },
        this.config.uuid,
      );
    });
    link.greet({ uuid: this.config.uuid, reason: "socket" });
  }
}

/** Once `fate` is set, the next append is the last: it is lost, or stored with its answer lost. */
function mortalStore(life) {
  const lost = () => new Refusal("unavailable", "The log is away");
  return (store) =>
    new Proxy(store, {
      get: (target, name) =>
        name !== "append" ? target[name].bind(target) : async (...args) => {
          const { fate } = life;
          if (!fate) return target.append(...args);
          life.fate = life.isDying ? "lost" : null;
          if (fate === "unanswered") await target.append(...args);
          throw lost();
        },
    });
}

async function simulate(seed) {
  const { below, pick } = seeded(seed);
  using data = scratch();
  const clock = new FakeClock();
  let life, site;
  const start = async () =>
    site = await startSite({ clock, dataDir: data.path, wrapStore: mortalStore(life = {}) });
  async function stop() {
    let isOver = false;
    const stopping = site[Symbol.asyncDispose]().finally(() => isOver = true);
    await until(() => isOver || clock.advance(SECOND));
    await stopping;
  }
  await start();
  await using _ = { [Symbol.asyncDispose]: stop };
  await site.patch("/settings", { defaultRadioStatus: ALL_RADIOS, autoApprove: true });
  const fleet = [];
  for (const serial of SERIALS) fleet.push(new FickleAp(serial, await site.enrol(serial)));

  const acknowledged = [];
  const edit = async (marker, method, route, body) => {
    const { status, json } = await site.request(method, route, { body });
    assert.ok(status < 500 || status === 503, `${status} ${json?.detail}`);
    if (status < 300) acknowledged.push(marker);
  };
  const someWlan = async () => pick((await site.get("/wlans")).items)?.id ?? "none";
  const actions = {
    create: (mark) =>
      edit(mark, "POST", "/wlans", { ssid: mark, encryption: "wpa2", psk: `secret ${seed}` }),
    change: async (mark) =>
      edit(mark, "PATCH", `/wlans/${await someWlan()}`, {
        ssid: mark,
        psk: `secret ${below(99)}!`,
      }),
    delete: async () => site.request("DELETE", `/wlans/${await someWlan()}`),
    rename: (mark) => edit(mark, "PATCH", `/access-points/${pick(SERIALS)}`, { name: mark }),
    dial: () => pick(fleet).dial(site),
    dialAll: () => Promise.all(fleet.filter((ap) => !ap.isOnline).map((ap) => ap.dial(site))),
    hangUp: () => pick(fleet).link?.socket.terminate(),
    lose: () => pick(fleet).loses = pick(["request", "reply"]),
    reset() {
      const ap = pick(fleet);
      ap.link?.socket.terminate();
      ap.config = { uuid: 1 };
    },
    report() {
      const ap = pick(fleet);
      const state = stateAt(++ap.minute, [station(below(3), ap.minute)]);
      if (ap.isOnline) ap.link.notify("state", { uuid: ap.config.uuid, state });
    },
    wait: () => clock.advance(pick([SECOND, 6 * SECOND, 2 * MINUTE])),
    setClock: () => clock.step(pick([-HOUR, -10 * SECOND, 10 * SECOND, HOUR])),
    hiccup: () => life.fate = pick(["lost", "unanswered"]),
    async crash(mark) {
      Object.assign(life, { fate: pick(["lost", "unanswered"]), isDying: true });
      await actions.rename(mark);
      await stop();
      const rebuilds = below(3) === 0;
      for (const name of readdirSync(data.path)) {
        if (rebuilds && name.startsWith("read-models")) rmSync(data.file(name));
      }
      await start();
    },
  };
  const often = Object.keys(actions).filter((name) => name !== "crash");
  // Certificates begin a day before they are made.
  clock.step(2 * 24 * HOUR);
  for (let step = 0; step < STEPS; step++) {
    await actions[below(40) === 0 ? "crash" : pick(often)](`mark-${step}-`);
    if (below(2) === 0) await delay(below(4));
  }

  life.fate = null;
  const { ledger: { models }, sealer } = site.controller.services;
  const hasConverged = async ({ serial, config: { uuid, ...held } }) => {
    const shown = await site.accessPoint(serial);
    if (!shown.online || shown.configStatus !== "applied" || shown.configUuid !== uuid) {
      return false;
    }
    assert.deepEqual(held, await unsealed(expectedConfig(models, serial).config, sealer));
    return true;
  };
  await until(async () => {
    await actions.dialAll().catch(() => {});
    if ((await Promise.all(fleet.map(hasConverged))).every(Boolean)) return true;
    await delay(10);
    clock.advance(15 * SECOND);
  });

  const logged = JSON.stringify(await site.events({ stream: "network" }));
  assert.deepEqual(acknowledged.filter((mark) => !logged.includes(mark)), []);
  assert.equal((await site.post("/audit/verify", {})).intact, true);
  await stop();
  await start();
  const replayed = createModels();
  const following = { categories: PERMANENT_CATEGORIES, signal: new AbortController().signal };
  for await (const { events, caughtUp } of site.controller.services.store.subscribe(following)) {
    for (const event of events) {
      const isFolded = event.revision <= (models.revisions.get(event.stream) ?? -1);
      if (isFolded) project(replayed, upcast(event));
    }
    if (caughtUp) break;
  }
  const plain = (value) =>
    JSON.parse(
      JSON.stringify(value, (_, part) => part instanceof Map ? Object.fromEntries(part) : part),
    );
  assert.deepEqual(plain(models), plain(replayed));
  return acknowledged.length;
}

const [, first = 1, last] = /^(?:(\d+)-)?(\d+)$/.exec(process.env.AIRLEDGER_TEST_SEEDS ?? "3");
for (let seed = Number(first); seed <= last; seed++) {
  test(`seed ${seed}: APs converge, no acknowledged edit is lost, and replay equals live`, async () => {
    assert.ok(await simulate(seed) > 0);
  });
}

test.run();
