import { once } from "node:events";
import { createServer } from "node:https";
import { AGENT_PROGRAM, AGENT_VERSION } from "../../src/adapters/ap-tool/agent-program.ts";
import { sha256 } from "../../src/domain/shared/fingerprint.ts";
import { adoptAt, startReachableSite, untilUpgrade } from "../support/adoption.ts";
import { AP, hurry, startWithAgent, untilAgent } from "../support/agent.ts";
import { assert, moveToOwnNetwork, suite, until } from "../support/harness.ts";
import { addImage } from "../support/images.ts";
import { noticesIn } from "../support/notices.ts";
import { STAND_IN_NEEDS, startStandIn } from "../support/stand-in-ap/ap.ts";
import { litLeds } from "../support/stand-in-ap/leds.ts";

moveToOwnNetwork();
const suiteOfFile = suite("the agent's delivery");
const test = suiteOfFile.needing(...STAND_IN_NEEDS, "mksquashfs");

const [PROGRAM, PREVIOUS] = ["agent.sh", "previous.sh"].map((name) =>
  `etc/airledger/agent/${name}`
);
const filesIn = async (ap, folder) =>
  (await ap.shell(`find ${folder} ! -type d | sort | xargs stat -c '%n %i %z'`)).stdout;
const untilShows = (site, field, value) =>
  until(async () => (await site.get(`${AP}/agent`))[field] === value);

async function turnAgent(site, agent) {
  const { profileId } = await site.accessPoint();
  await site.patch(`/profiles/${profileId}`, { agent });
}

/** Stands in for a node of a later release. The client keeps its connection to the real one. */
async function laterNode(ap) {
  const extensions = ["subjectAltName=DNS:controller.test"];
  const requests = [];
  const identity = await ap.maker.issue("controller.test", { extensions });
  const server = createServer(identity, (_, response) => requests.push(response));
  await once(server.listen(0).unref(), "listening");
  ap.write("etc/airledger/ca.pem", ap.read("etc/airledger/ca.pem") + ap.maker.certificate);
  const gateway = { server: "controller.test", port: server.address().port };
  ap.write("etc/ucentral/gateway.json", JSON.stringify(gateway));
  return {
    requests,
    async offer(program) {
      await ap.shell(
        `echo WANTED_VERSION=${sha256(program)} >/tmp/s; mv /tmp/s /tmp/airledger/settings`,
      );
      return until(() => requests.shift());
    },
  };
}

test("an AP that is online gets it over the WebSocket; a profile turns it off, and nothing is left", async () => {
  await using site = await startReachableSite({ agent: "on" });
  await using ap = await startStandIn({ version: "v4.0.0" });
  await site.token();
  await turnAgent(site, false);
  const { steps } = await adoptAt(site, ap);
  assert.equal(steps.find(({ step }) => step === "agent").status, "skipped");
  await untilAgent(site, "off");
  const names = async () => (await ap.shell("find /etc ! -type d ! -name uuid | sort")).stdout;
  const before = await names();

  await turnAgent(site, true);
  assert.equal((await untilAgent(site, "running")).version, AGENT_VERSION);
  await turnAgent(site, false);
  await untilAgent(site, "off");
  assert.equal(await names(), before);
  assert.doesNotMatch((await ap.shell("ps")).stdout, /agent/);
  assert.deepEqual(ap.calls(/^led turnon/), ["led turnon"]);

  await turnAgent(site, true);
  await untilAgent(site, "running");
  await until(() =>
    ["settings", "endpoints"].every((name) => ap.read(`etc/airledger/agent/${name}`))
  );
  assert.equal((await site.events({ type: "AccessPointConnected" })).length, 1);
});

test("it writes no flash while nothing changes, and is back after an upgrade", async () => {
  await using rig = await startWithAgent({ version: "v4.0.0" });
  const { site, ap } = rig;
  await site.untilShown({ configStatus: "applied" });
  await until(() => ap.read("etc/airledger/agent/endpoints"));
  const before = await filesIn(ap, "/etc");
  await site.post(`${AP}/blink`);
  await until(() => litLeds(ap).includes("100/100"));
  await hurry(ap, () => litLeds(ap) === "green:status solid", 60);
  await ap.shell(
    "touch /tmp/ucentral.restart; rm /tmp/airledger/agent/offered; /etc/init.d/ucentral restart",
  );
  await until(() => ap.read("tmp/airledger/agent/offered"));
  await ap.shell("/etc/init.d/airledger-agent restart; sleep 5");
  assert.equal(await filesIn(ap, "/etc"), before);
  assert.deepEqual(await site.events({ type: "AgentTaskStarted" }), []);

  await site.post(`${AP}/firmware/upgrade`, { firmwareId: (await addImage(site, "v4.2.7")).id });
  await untilUpgrade(site, "succeeded");
  await untilAgent(site, "running");
  await until(() => ap.read("etc/airledger/agent/settings"));
  assert.equal(ap.calls(/^boot$/).length, 2);
});

test("another version fetches this node's, and keeps the old one until the new has lasted", async () => {
  await using rig = await startWithAgent();
  const { site, ap } = rig;
  const old = `${AGENT_PROGRAM}# An earlier release\n`;
  ap.write("tmp/old.sh", old);
  await ap.shell("sh /tmp/old.sh install");
  await until(() => ap.read(PREVIOUS) === old && ap.read(PROGRAM) === AGENT_PROGRAM);
  await hurry(ap, () => ap.read(PREVIOUS) === null);
  await untilShows(site, "version", AGENT_VERSION);
});

test("a corrupt download changes nothing, and one that does not start is undone", async () => {
  await using rig = await startWithAgent();
  const { site, ap } = rig;
  const node = await laterNode(ap);
  const next = `${AGENT_PROGRAM}# A later release\n`;
  const before = await filesIn(ap, PROGRAM);
  const download = await node.offer(next);
  const disco = "red:status 200/200, green:status 300/300, blue:status 500/500";
  await until(() => litLeds(ap) === disco);
  download.end(next.replace("later", "laser"));
  assert.match((await untilAgent(site, "failed")).reason, /could not download/);
  assert.deepEqual([await filesIn(ap, PROGRAM), ap.read(PREVIOUS)], [before, null]);
  await until(async () => (await noticesIn(site)).some(({ kind }) => kind === "agent-failed"));

  const broken = "#!/bin/sh\nexit 1\n";
  (await node.offer(broken)).end(broken);
  await until(async () => /did not start/.test((await site.get(`${AP}/agent`)).reason));
  assert.deepEqual([ap.read(PROGRAM), ap.read(PREVIOUS)], [AGENT_PROGRAM, null]);
  ap.skip(700);
  await ap.shell("sleep 10");
  assert.equal(node.requests.length, 0);

  (await node.offer(next)).end(next);
  await untilShows(site, "version", sha256(next));
  await until(async () => (await noticesIn(site)).every(({ kind }) => kind !== "agent-failed"));
});

suiteOfFile.run();
