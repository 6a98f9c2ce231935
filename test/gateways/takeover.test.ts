import { Buffer } from "node:buffer";
import { readdirSync } from "node:fs";
import { startReachableSite } from "../support/adoption.ts";
import { assert, moveToOwnNetwork, suite, until } from "../support/harness.ts";
import { SERIAL } from "../support/operator.ts";
import { register } from "../support/owgw/site.ts";
import { startOwgw } from "../support/owgw/stand-in.ts";
import { STAND_IN_NEEDS, startStandIn } from "../support/stand-in-ap/ap.ts";

moveToOwnNetwork();
const test = suite("moving an AP from a gateway");
const AP = `/access-points/${SERIAL}`;

for (const version of ["v4.0.0", "v4.2.7"]) {
  test.needing(...STAND_IN_NEEDS)(
    `${version} goes back as it was if it cannot connect, and else arrives`,
    async () => {
      await using owgw = await startOwgw();
      await using site = await startReachableSite();
      await using ap = await startStandIn({ version });
      await site.patch("/settings", { controllerAddress: ap.controllerAddress });
      ap.write("etc/ucentral/gateway.json", '{"server":"owgw.test","port":15002}');
      owgw.add(SERIAL).answers.script = async ({ script }) => {
        ap.write("state/script", Buffer.from(script, "base64"));
        const { code, stdout } = await ap.shell("sh /state/script");
        return { error: code, result: stdout };
      };
      const gateway = await register(site, owgw, { pollSeconds: 1 });
      await site.untilShown({ online: true });
      await site.post(`${AP}/approve`);
      await gateway.enable();
      await site.untilShown({ configStatus: "applied" });
      const files = () =>
        ["etc/ucentral", "certificates"].flatMap((folder) =>
          readdirSync(ap.path(folder)).sort().map((name) => [name, ap.read(`${folder}/${name}`)])
        );
      const before = files();

      ap.write("state/hold-online");
      await site.post(`${AP}/takeover`);
      await until(() => ap.calls(/^cloud_discover start|^ucentral restart/).length >= 2);
      assert.deepEqual([files(), ap.read("etc/uci-defaults/zz-airledger")], [before, null]);

      owgw.devices.get(SERIAL).reconnect("socket");
      assert.match(
        await until(async () => (await site.accessPoint()).takeover.reason),
        /gone back/,
      );
      ap.remove("state/hold-online");
      await site.post(`${AP}/takeover`);
      const arrived = await site.untilShown({
        gatewayId: null,
        online: true,
        configStatus: "applied",
      });
      assert.deepEqual([arrived.takeover.status, arrived.address], ["arrived", ap.address]);
      await until(() => ap.read("certificates/gateway.json")?.includes("controller.test"));

      await ap.shell("reboot");
      await ap.untilBoots(2);
      await until(async () =>
        (await site.accessPoint()).connectionChangedAt > arrived.connectionChangedAt
      );
      await site.untilShown({ gatewayId: null, online: true });
      assert.deepEqual(await site.events({ type: "RenewalStarted" }), []);
    },
  );
}

test.run();
