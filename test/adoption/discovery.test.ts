import { spawn } from "node:child_process";
import { once } from "node:events";
import { chmodSync, existsSync, readFileSync, writeFileSync } from "node:fs";
import ssh2 from "ssh2";
import { scan, startReachableSite, untilDiscovered } from "../support/adoption.ts";
import {
  assert,
  findProgram,
  moveToOwnNetwork,
  scratch,
  suite,
  until,
} from "../support/harness.ts";
import { linkedNetwork } from "../support/network.ts";
import { ADMIN_TOKEN, SERIAL } from "../support/operator.ts";
import { AIRLEDGER, output, spawnController } from "../support/processes.ts";
import { STAND_IN_NEEDS, startStandIn } from "../support/stand-in-ap/ap.ts";

moveToOwnNetwork();
const test = suite("discovery");
const withAp = test.needing(...STAND_IN_NEEDS);

const cli = (site, ...args) =>
  output([...AIRLEDGER, ...args], {
    env: { AIRLEDGER_URL: site.url, AIRLEDGER_TOKEN: ADMIN_TOKEN },
  });
const outcomes = ({ findings }) =>
  findings.map(({ address, outcome, serial }) => [address, outcome, serial]);

for (const hostname of ["controller.test", "10.99.0.1"]) {
  test.needing("namespaces", "dnsmasq", "busybox")(
    `dnsmasq hands udhcpc option 224 for ${hostname}, and its lease file is read`,
    async () => {
      using folder = scratch();
      await using site = await startReachableSite({ hostname });
      await using network = await linkedNetwork(SERIAL, { addressed: false });
      writeFileSync(folder.file("dnsmasq.conf"), await cli(site, "dhcp", "dnsmasq"));
      const dnsmasq = spawn(findProgram("dnsmasq"), [
        ...["--no-daemon", "--port=0", "--no-ping", `--interface=${network.device}`],
        `--conf-file=${folder.file("dnsmasq.conf")}`,
        `--dhcp-range=${network.farAddress},${network.farAddress},1h`,
        `--dhcp-leasefile=${folder.file("leases")}`,
      ]);
      await using _ = { [Symbol.asyncDispose]: () => dnsmasq.kill() && once(dnsmasq, "exit") };

      writeFileSync(folder.file("hook"), '#!/bin/sh\n[ "$1" != bound ] || echo "option $opt224"\n');
      chmodSync(folder.file("hook"), 0o755);
      const udhcpc = [
        "busybox",
        "udhcpc",
        "-i",
        "eth0",
        "-fqn",
        "-t",
        "20",
        "-T",
        "1",
        "-O",
        "224",
      ];
      const printed = await output(network.inside(...udhcpc, "-s", folder.file("hook")));
      assert.equal(
        new TextDecoder().decode(Uint8Array.fromHex(/option (\w+)/.exec(printed)[1])),
        `${hostname}:15002`,
      );

      await until(() =>
        existsSync(folder.file("leases")) && readFileSync(folder.file("leases")).length
      );
      const report = await cli(
        site,
        "discover",
        "leases",
        folder.file("leases"),
        "--prefix",
        "90:3C:B3",
      );
      assert.match(report, new RegExp(`${network.farAddress} +${SERIAL} +unreachable`));
    },
  );
}

withAp("leases and the neighbour table lead only to hosts with the prefix", async () => {
  await using site = await startReachableSite();
  await using wanted = await startStandIn();
  await using other = await startStandIn({ serial: "0a0000000002" });
  const leases =
    `0 90:3c:b3:bb:00:01 ${wanted.address} ap *\n0 0a:00:00:00:00:02 ${other.address} pc *\n`;
  const started = await site.api.send(
    "POST",
    "/discoveries/leases?prefixes=90-3c-b3,d4baba",
    leases,
    { contentType: "text/plain" },
  );
  assert.deepEqual(outcomes(await untilDiscovered(site, started)), [[
    wanted.address,
    "found",
    SERIAL,
  ]]);

  await other.shell(`ping -c 1 ${other.controllerAddress}`);
  const near = await untilDiscovered(
    site,
    await site.post("/discoveries/neighbours", { prefixes: ["903cb3"] }),
  );
  assert.deepEqual(outcomes(near), [[wanted.address, "found", SERIAL]]);
  assert.doesNotMatch(other.read("state/dropbear.log"), /Child connection/);
});

withAp("the neighbour table is read with the launcher's permissions too", async () => {
  using folder = scratch();
  const command = ["node", "bin/airledger.mjs", "serve"];
  await using site = await spawnController(folder.path, { command });
  await using ap = await startStandIn();
  await ap.shell(`ping -c 1 ${ap.controllerAddress}`);
  const near = await site.post("/discoveries/neighbours", { prefixes: ["903cb3"] });
  assert.deepEqual(outcomes(await untilDiscovered(site, near)), [[ap.address, "found", SERIAL]]);
});

withAp("a MAC from a phone lists that AP and blinks it, and no other", async () => {
  await using site = await startReachableSite();
  await using wanted = await startStandIn();
  await using other = await startStandIn({ serial: "903cb3bb0002" });
  const byMac = async (body) => untilDiscovered(site, await site.post("/discoveries/mac", body));
  assert.equal((await byMac({ mac: "90-3C-B3-BB-00-01" })).total, 0);
  assert.equal((await site.accessPoint()).approval, "pending");

  await byMac({ mac: SERIAL, ranges: [wanted.address, other.address] });
  assert.equal((await byMac({ mac: SERIAL })).found, 1);
  assert.deepEqual([wanted.calls(/^led blink/).length, other.calls(/^led/)], [2, []]);
  assert.equal((await site.get("/access-points")).items.length, 1);

  const connected = await site.adopt("903cb3bb0003");
  assert.equal((await byMac({ mac: connected.serial })).findings[0].outcome, "online");
  assert.equal((await connected.nextPush()).params.pattern, "blink");
});

test.needing("namespaces")(
  "a server that is not dropbear is sent no login, and a scan can be cancelled",
  async () => {
    await using site = await startReachableSite();
    await site.post("/ssh-credentials", { name: "ours", password: "a stored password" });
    let logins = 0;
    const hostKeys = [ssh2.utils.generateKeyPairSync("rsa", { bits: 2048 }).private];
    const server = new ssh2.Server(
      { hostKeys, ident: "OpenSSH_9.2" },
      (client) =>
        client.on("authentication", (attempt) => attempt.reject(void logins++)).on(
          "error",
          () => {},
        ),
    );
    await once(server.listen(22, "127.0.0.1"), "listening");
    using _ = {
      [Symbol.dispose]: () => server.close(),
    };
    assert.deepEqual((await scan(site, "127.0.0.1/32")).findings.map(({ detail }) => detail), [
      "Its SSH server is OpenSSH_9.2",
    ]);
    assert.equal(logins, 0);

    const { id, total } = await site.post("/discoveries", { ranges: ["127.1.0.0/16"] });
    await until(async () => (await site.get(`/discoveries/${id}`)).probed > 0);
    const cancelled = await site.post(`/discoveries/${id}/cancel`);
    await scan(site, "127.0.0.2");
    assert.deepEqual([total, cancelled.status], [65_534, "cancelled"]);
    assert.ok(cancelled.probed < total);
    assert.equal((await site.get(`/discoveries/${id}`)).probed, cancelled.probed);
  },
);

test.run();
