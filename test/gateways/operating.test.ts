import { X509Certificate } from "node:crypto";
import { readFileSync, statSync, writeFileSync } from "node:fs";
import { parse } from "yaml";
import { withCli } from "../support/cli.ts";
import { assert, suite } from "../support/harness.ts";
import { SERIAL } from "../support/operator.ts";
import { register } from "../support/owgw/site.ts";
import { LOGIN, startOwgw } from "../support/owgw/stand-in.ts";
import { output } from "../support/processes.ts";
import { startSite } from "../support/site.ts";

const test = suite("a gateway's machine and commands");
const SSH_KEY = `ssh-ed25519 AAAAC3NzaC1lZDI1NTE5AAAAI${"A".repeat(43)} no: [one], 'else' #here`;
const MACHINE = {
  hostname: "owgw.example.com",
  address: "192.0.2.5/24",
  router: "192.0.2.1",
  sshKey: SSH_KEY,
};

test.needing("openssl")(
  "the cloud-init file holds the address, the user and a certificate that works",
  async () => {
    await using site = await startSite();
    const { userData } = await site.post("/gateways/cloud-init", { ...MACHINE, sshUser: "no" });
    const { users: [user], write_files, fqdn } = parse(userData, { version: "1.1" });
    const file = (name) => write_files.find(({ path }) => path.endsWith(`/${name}`));
    assert.deepEqual([userData.split("\n")[0], fqdn, user.name, user.ssh_authorized_keys], [
      "#cloud-config",
      MACHINE.hostname,
      "no",
      [SSH_KEY],
    ]);
    const { addresses, routes, nameservers } =
      parse(file("60-gateway.yaml").content).network.ethernets.uplink;
    assert.deepEqual([addresses, routes[0].via, nameservers.addresses], [
      [MACHINE.address],
      MACHINE.router,
      [MACHINE.router],
    ]);

    const [cert, key] = ["cert", "key"].map((part) => file(`restapi-${part}.pem`).content);
    const { publicKey, subjectAltName } = new X509Certificate(cert);
    assert.deepEqual([publicKey.asymmetricKeyType, subjectAltName], [
      "rsa",
      "DNS:owgw.example.com, IP Address:192.0.2.5",
    ]);
    assert.deepEqual([file("clientcas.pem").content, file("websocket-key.pem").permissions], [
      site.gateway.ca,
      "0600",
    ]);
    const verify = (purpose) =>
      output(["openssl", "verify", "-purpose", purpose, "-CAfile", site.controller.caFile], {
        input: cert,
      });
    await verify("sslserver");
    await assert.rejects(verify("sslclient"));
    assert.ok(!JSON.stringify(await site.events()).includes(key.split("\n")[1]));
    assert.match(
      (await site.get("/history?limit=1")).items[0].sentence,
      /cloud-init file.*owgw.example.com/,
    );

    await using owgw = await startOwgw({ tls: { cert, key } });
    assert.equal((await register(site, owgw, { serverName: MACHINE.hostname })).online, true);
    await site.delete(`/gateways/${(await site.get("/gateways")).items[0].id}`);

    for (
      const [fields, expected] of [
        [{ hostname: "localhost" }, /this controller's name/],
        [{ hostname: SERIAL }, /MAC address/],
        [{ address: "192.0.2.5" }, /address: must be an IPv4 address with its prefix/],
        [{ router: "198.51.100.1" }, /router: must be another address in/],
        [{ router: "gateway" }, /router: must be an IPv4 address/],
        [{ sshUser: "root" }, /sshUser: must be a user name/],
        [{ sshKey: `${SSH_KEY}\nruncmd: [reboot]` }, /sshKey: /],
      ]
    ) await assert.rejects(site.post("/gateways/cloud-init", { ...MACHINE, ...fields }), expected);
  },
);

test("the command line registers a gateway, shows its diff and enables it", () =>
  withCli(async ({ site, home, cli }) => {
    await using owgw = await startOwgw();
    const device = owgw.add(SERIAL);
    writeFileSync(home.file("ca.pem"), owgw.ca);
    writeFileSync(home.file("key.pub"), `\ufeff${SSH_KEY}\r\n`);
    const add = `gateway add TIP ${owgw.url} --username ${LOGIN.username} --server-ca ${
      home.file("ca.pem")
    }`;
    assert.match(await cli(add, `${LOGIN.password}\n`), /TIP +\S+ +yes +off +polling/);
    await site.untilShown({ online: true });
    await site.post(`/access-points/${SERIAL}/approve`);
    const diff = await cli("gateway diff TIP");
    assert.match(diff, /Warning: It would broadcast nothing/);
    assert.match(diff, /- interfaces\[WAN\]\.ssids\[Theirs\]/);
    assert.match(
      await cli(`gateway enable TIP --if-match ${/--if-match (\w+)/.exec(diff)[1]}`),
      /yes +on/,
    );
    await site.untilShown({ configStatus: "applied" });
    device.answers.script = () => ({ error: 1, result: "No curl" });
    await assert.rejects(
      cli(`ap take-over ${SERIAL}`),
      /exited with 1: It has not arrived.*No curl/,
    );

    const file = home.file("user-data");
    await cli(
      `gateway cloud-init --hostname a.example.com --address 192.0.2.5/24 --router 192.0.2.1 --ssh-key-file ${
        home.file("key.pub")
      } --output ${file}`,
    );
    assert.deepEqual([
      statSync(file).mode & 0o777,
      parse(readFileSync(file, "utf8")).users[0].ssh_authorized_keys,
    ], [0o600, [SSH_KEY]]);
  }));

test.run();
