import { assert, scratch, suite, until } from "../support/harness.ts";
import { SERIAL } from "../support/operator.ts";
import { spawnController } from "../support/processes.ts";
import { ssidsOf } from "../support/scripted-ap.ts";

const test = suite("unruly APs, against a real process");
const serialOf = (number) => `0a00${number.toString(16).padStart(8, "0")}`;

test("after a storm of reconnections each AP has one session, and the last edit", async () => {
  using data = scratch();
  await using site = await spawnController(data.path);
  await site.patch("/settings", { autoApprove: true, defaultRadioStatus: { "2G": "auto" } });
  const fleet = await Promise.all(
    Array.from(
      { length: 40 },
      async (_, number) => ({
        serial: serialOf(number),
        identity: await site.enrol(serialOf(number)),
        uuid: 1,
      }),
    ),
  );
  async function dial(ap) {
    const link = await site.dial(ap.identity, { serial: ap.serial });
    link.socket.on("message", (data) => {
      const push = ap.push = JSON.parse(data);
      link.answer(push, undefined, ap.uuid = push.params.uuid);
    });
    link.greet({ uuid: ap.uuid });
    return link;
  }
  const { id } = await site.post("/wlans", { ssid: "First", encryption: "open" });
  await Promise.all(fleet.map(async (ap, number) => {
    // Half of the old connections are left open, as when a NAT forgets them.
    for (let wave = 0; wave < 6; wave++) {
      const link = await dial(ap);
      if ((number + wave) % 2) link.socket.terminate();
    }
    await dial(ap);
  }));
  await site.patch(`/wlans/${id}`, { ssid: "Last" });
  await until(async () =>
    (await site.get("/access-points?online=true")).items.filter(({ configStatus }) =>
      configStatus === "applied"
    ).length === fleet.length
  );
  assert.deepEqual([...new Set(fleet.map(({ push }) => ssidsOf(push)[0].name))], ["Last"]);
  const count = async (type) => (await site.events({ type })).length;
  assert.equal(
    await count("AccessPointConnected") - await count("AccessPointDisconnected"),
    fleet.length,
  );
  assert.doesNotMatch(site.printed.stderr, /"level":"error"/);
});

test("an AP that never reads is dropped, and one that floods is slowed; another is served", async () => {
  using data = scratch();
  await using site = await spawnController(data.path);
  const [good, deaf, loud] = [
    await site.adopt(),
    await site.adopt(serialOf(1)),
    await site.adopt(serialOf(2)),
  ];
  const FLOOD = 700;
  for (let number = 0; number < FLOOD; number++) {
    loud.notify("log", { log: `${number} ${"x".repeat(20_000)}` });
  }

  deaf.socket.pause();
  const route = `/access-points/${deaf.serial}`;
  const keys = Array.from(
    { length: 80 },
    (_, number) => ({ name: `Key ${number}`, psk: `${number}-`.padEnd(60, "x") }),
  );
  await site.post("/wlans", { ssid: "Large", encryption: "wpa2", psk: "a-passphrase", psks: keys });
  await until(async () => !(await site.post(`${route}/resync`)).online);
  assert.match((await site.accessPoint(deaf.serial)).connectionReason, /bytes unread/);

  // One that reads is sent as much, and stays.
  while (JSON.stringify(good.received).length < 1_500_000) {
    const had = good.received.length;
    await site.post(`/access-points/${SERIAL}/resync`);
    await until(() => good.received.length > had);
  }
  await site.patch(`/access-points/${SERIAL}`, { name: "Served" });
  await until(() =>
    good.received.some(({ params }) => params.config?.unit.name === "Served") ||
    good.answer(good.received.at(-1))
  );
  const newest = `/events?type=LogReceived&serial=${loud.serial}&limit=1`;
  await until(async () =>
    (await site.get(newest)).items[0].data.frame.params.log.startsWith(`${FLOOD - 1} `)
  );
  assert.deepEqual([
    loud.closed,
    (await site.events({ type: "LogReceived", serial: loud.serial })).length,
  ], [null, FLOOD]);
});

test.run();
