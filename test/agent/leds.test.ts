import { createSocket } from "node:dgram";
import { once } from "node:events";
import * as agent from "../support/agent.ts";
import { filter, GUEST_NEEDS, guestNetwork, runIn } from "../support/guest-network.ts";
import { assert, moveToOwnNetwork, suite, until } from "../support/harness.ts";
import { noticesIn } from "../support/notices.ts";
import { STAND_IN_NEEDS } from "../support/stand-in-ap/ap.ts";
import { litLeds } from "../support/stand-in-ap/leds.ts";

moveToOwnNetwork();
const suiteOfFile = suite("the agent's LEDs");
const test = suiteOfFile.needing(...STAND_IN_NEEDS, ...GUEST_NEEDS);
const { AP, hurry, startWithAgent, untilSettings } = agent;

const A_CLIENT = '{ "clients": { "02:00:00:00:00:01": { "assoc": true } } }';
const lit = (rhythm, ...colours) => colours.map((name) => `${name}:status ${rhythm}`).join(", ");
const LOOKS = {
  identify: lit("100/100", "red", "green", "blue"),
  "gateway-unreachable": lit("250/250", "red"),
  disconnected: lit("500/500", "blue"),
  "radius-unreachable": lit("500/500", "red", "green"),
  "est-unreachable": lit("500/500", "green", "blue"),
  "pings-failing": lit("500/500", "red", "blue"),
  "gre-traffic": lit("solid", "blue"),
  "gre-idle": lit("solid", "red", "blue"),
  "gre-ready": lit("solid", "green"),
  clients: lit("solid", "blue"),
  ready: lit("solid", "green"),
  off: "",
};

/** Waits until the ceiling and the API agree. With `step`, the AP's time passes meanwhile. */
function untilLed({ site, ap }, state, step = 0) {
  return hurry(ap, async () => {
    const { led } = await site.get(`${AP}/agent`);
    return litLeds(ap) === LOOKS[state] && led?.state === state && led;
  }, step);
}

test("solid states follow clients and the tunnel; off hides them; a stock write is undone", async () => {
  await using rig = await startWithAgent();
  const { site, ap } = rig;
  await using _ = await guestNetwork(ap);
  assert.deepEqual(await untilLed(rig, "ready"), {
    state: "ready",
    pattern: "green",
    reason: "No client is connected",
    board: "colour",
  });
  ap.write("state/leds/green:status/trigger", "heartbeat\n");
  await until(() => ap.read("state/leds/green:status/trigger") === "none\n");
  ap.write("state/clients", A_CLIENT);
  await untilLed(rig, "clients", 10);

  await agent.addTunnel(site);
  await untilLed(rig, "gre-idle", 10);
  await runIn(ap.network, "address add 198.51.100.2/24 dev gre4t-gre");
  await ap.shell(
    "ping -c 2 -i 0.1 -W 1 -s 1200 198.51.100.255; ping -c 2 -W 1 -s 1200 -I gre4t-gre 224.0.0.1",
  );
  ap.skip(10);
  await untilLed(rig, "gre-traffic");
  await untilLed(rig, "gre-idle", 10);
  ap.remove("state/clients");
  await untilLed(rig, "gre-ready", 10);

  await site.post(`${AP}/leds-off`);
  await untilLed(rig, "off", 10);
  await site.post(`${AP}/leds-on`);
  await untilLed(rig, "gre-ready", 10);
});

test("each fault hides those below it, with the LEDs off too, and a blink hides them all", async () => {
  await using rig = await startWithAgent();
  const { site, ap } = rig;
  await site.patch(AP, { leds: "off" });
  await untilLed(rig, "off", 10);

  await agent.addTunnel(site);
  await agent.turnPingsOn(site);
  assert.match((await untilLed(rig, "pings-failing", 30)).reason, /no GRE tunnel device/);

  // EST is on the AP port. Only new connections are refused, so the WebSocket stays.
  await filter(null, "tcp dport 15002 tcp flags syn reject with tcp reset");
  await site.post(`${AP}/certificates/renew`);
  await untilLed(rig, "est-unreachable").finally(() => filter(null));

  const server = { host: ap.controllerAddress, port: 1812, secret: "a-shared-secret" };
  await site.post("/wlans", {
    ssid: "Staff",
    encryption: "wpa2-enterprise",
    radius: { authentication: server },
  });
  const { reason } = await untilLed(rig, "radius-unreachable");
  assert.equal(reason, `A WLAN's RADIUS servers cannot be reached: ${server.host} port 1812`);
  // The notice waits, since the AP has just applied a push. `notices/restarts` opens and clears it.
  assert.ok((await noticesIn(site)).every(({ kind }) => kind !== "radius-unreachable"));

  await site.post(`${AP}/blink`);
  await untilLed(rig, "identify");
  await runIn(ap.network, "route del default");
  await ap.shell("/etc/init.d/ucentral stop");
  for (let tries = 0; tries < 20 && !ap.read("tmp/airledger/agent/gateway-down"); tries++) {
    ap.skip(10);
    await ap.shell("sleep 3");
  }
  assert.equal(litLeds(ap), LOOKS.identify);
  // It ends by itself, with the controller away.
  ap.skip(300);
  await until(() => litLeds(ap) === LOOKS["gateway-unreachable"]);
  await runIn(ap.network, `route add default via ${ap.controllerAddress}`);
  await hurry(ap, () => litLeds(ap) === LOOKS.disconnected);
  await ap.shell("/etc/init.d/ucentral start");
  await untilLed(rig, "radius-unreachable");

  // As a RADIUS server does, it keeps quiet.
  const radius = createSocket("udp4");
  await once(radius.bind(1812).unref(), "listening");
  await untilLed(rig, "pings-failing", 60);
  await agent.patchZone(site, { clientExperiencePings: false });
  await untilSettings(ap, /TEST_VLAN=''/);
  await untilLed(rig, "off");
});

test("a gateway that ignores pings is up, and one that ignores ARP is down", async () => {
  await using rig = await startWithAgent();
  const { ap } = rig;
  await filter(null, "icmp type echo-request counter drop");
  for (let round = 0; round < 3; round++) {
    ap.skip(10);
    await ap.shell("sleep 14");
    assert.equal(litLeds(ap), LOOKS.ready);
  }
  await filter(null);
  const silent = ap.address.replace(/2$/, "6");
  await runIn(ap.network, `route replace default via ${silent}`);
  const { reason } = await untilLed(rig, "gateway-unreachable", 10);
  assert.equal(reason, `Its gateway does not answer: ${silent}`);
});

test("a board with one colour tells faults by rhythm, and leaves its port's LED alone", async () => {
  await using rig = await startWithAgent({ leds: ["green:power", "green:lan"] });
  const { site, ap } = rig;
  await until(() => litLeds(ap) === "green:power solid");
  assert.equal((await site.get(`${AP}/agent`)).led.board, "single");
  await agent.addTunnel(site);
  await agent.turnPingsOn(site);
  await hurry(ap, () => litLeds(ap) === "green:power 1500/1500", 30);
  await site.post(`${AP}/blink`);
  await until(() => litLeds(ap) === "green:power 100/100");
  await site.post(`${AP}/leds-on`);
  await until(() => litLeds(ap) === "green:power 1500/1500");
  await ap.shell("/etc/init.d/ucentral stop");
  await until(() => litLeds(ap) === "green:power 500/500");
});

suiteOfFile.run();
