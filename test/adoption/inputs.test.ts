import { Buffer } from "node:buffer";
import { readLeases } from "../../src/adapters/lan/lease-files.ts";
import { hostsLines } from "../../src/app/adoption/directions.ts";
import { isLinkLocal } from "../../src/domain/shared/addresses.ts";
import { option224Settings } from "../../src/domain/discovery/dhcp.ts";
import { addressesIn, MacPrefix, Ranges } from "../../src/domain/discovery/ranges.ts";
import { assert, suite } from "../support/harness.ts";
import { startSite } from "../support/site.ts";

const test = suite("what discovery is given");

const NOW = Date.parse("2026-06-01T12:00:00Z");
const [LATER, EARLIER] = [NOW / 1000 + 60, NOW / 1000 - 60];

const LEASE_FILES = {
  dnsmasq: `${LATER} 90:3c:b3:bb:00:01 10.0.0.1 ap-1 01:90:3c:b3:bb:00:01
${EARLIER} 90:3c:b3:bb:00:02 10.0.0.2 * *
0 90:3C:B3:BB:00:03 10.0.0.3 * *
duid 00:01:00:01:2b:00:00:00:52:54:00:00:00:01
${LATER} 1234 fd00::5 laptop 00:01:00:01
`,
  kea:
    `address,hwaddr,client_id,valid_lifetime,expire,subnet_id,fqdn_fwd,fqdn_rev,hostname,state,user_context
10.0.0.1,90:3c:b3:bb:00:09,,3600,${LATER},1,0,0,,0,
10.0.0.2,90:3c:b3:bb:00:02,,3600,${LATER},1,0,0,a "b,0,{ "ISC": { "relay": 1 } }
10.0.0.1,90:3c:b3:bb:00:01,,3600,${LATER},1,0,0,ap&#x2c1,0,
10.0.0.2,90:3c:b3:bb:00:02,,0,${LATER},1,0,0,,0,
10.0.0.3,90:3c:b3:bb:00:03,,3600,${LATER},1,0,0,,0,
10.0.0.4,90:3c:b3:bb:00:04,,3600,${LATER},1,0,0,,1,
`,
  isc: `# The format of this file is documented in the dhcpd.leases(5) manual page.
authoring-byte-order little-endian;
lease 10.0.0.1 {
  ends 1 2026/06/01 12:01:00;
  binding state active;
  next binding state free;
  hardware ethernet 90:3c:b3:bb:00:01;
  client-hostname "x; hardware ethernet 00:00:00:00:00:09; }";
}
lease 10.0.0.2 {
  ends never;
  hardware ethernet 90:3c:b3:bb:00:02;
}
lease 10.0.0.3 {
  ends epoch ${LATER}; # Mon Jun 01
  hardware ethernet 90:3c:b3:bb:0:3;
}
lease 10.0.0.2 {
  binding state free;
  hardware ethernet 90:3c:b3:bb:00:02;
}
lease 10.0.0.4 {
  ends 1 2026/06/01 11:59:00;
  hardware ethernet 90:3c:b3:bb:00:04;
}
`,
};

for (const [server, text] of Object.entries(LEASE_FILES)) {
  test(`${server}'s file gives the leases that hold, however it was saved`, () => {
    const saved = [text, text.replaceAll("\n", "\r\n"), `\ufeff\n${text.trim()}`].map((form) =>
      Buffer.from(form)
    );
    for (
      const bytes of [
        ...saved,
        Buffer.from(text.replace(/ap(?=[-&])/, "caf\xe9"), "latin1"),
        Buffer.from(`\ufeff${text}`, "utf16le"),
      ]
    ) {
      assert.deepEqual(readLeases(bytes, NOW), [
        { address: "10.0.0.1", mac: "903cb3bb0001" },
        { address: "10.0.0.3", mac: "903cb3bb0003" },
      ]);
    }
  });
}

test("a file that is no lease file is refused by its line", () => {
  const read = (text) => () => readLeases(Buffer.from(text), NOW);
  assert.throws(read(`${LEASE_FILES.dnsmasq}hello`), /Line 6 is not a lease/);
  assert.throws(read(`${LEASE_FILES.kea}nonsense,,,,`), /Line 8 .* Kea/);
  assert.throws(read("lease 10.0.0.1 {\n ends soon;\n}"), /Line 2 .* ISC/);
  assert.throws(read("address,name\n10.0.0.1,x"), /columns address, hwaddr and expire/);
  assert.throws(read('"address,hwaddr'), /columns address, hwaddr and expire/);
  assert.deepEqual(read("")(), []);
});

test("a range gives its hosts, and one that is too wide or not for hosts is refused", () => {
  const hosts = (...ranges) => [...addressesIn(Ranges.parse(ranges))];
  assert.deepEqual(hosts("10.0.47.3/32", " 10.0.0.9/30", "10.0.0.0/31", "FD00::1"), [
    ...["10.0.47.3", "10.0.0.9", "10.0.0.10", "10.0.0.0", "10.0.0.1", "fd00::1"],
  ]);
  const fault = (...ranges) => Ranges.safeParse(ranges).error.issues[0].message;
  for (const wide of ["10.0.0.0/15", "0.0.0.0/0", "fd00::/64"]) {
    assert.match(fault(wide), /at most 65536/);
  }
  assert.match(fault("10.0.0.0/16", "10.1.0.0/16"), /at most 65536/);
  for (const odd of ["169.254.0.0/24", "224.0.0.1", "0.0.0.0", "fe80::1"]) {
    assert.match(fault(odd), /link-local/);
  }
  for (const text of ["10.0.0", "ap.example", "10.0.0.1/33", "010.0.0.1", ""]) {
    assert.match(fault(text), /CIDR/);
  }
  assert.deepEqual(["90:3C:B3", "90-3c-b3-b", "903c.b3*"].map((text) => MacPrefix.parse(text)), [
    "903cb3",
    "903cb3b",
    "903cb3",
  ]);
  assert.ok(!MacPrefix.safeParse("90:3c").success);
});

test("link-local addresses are known in every spelling", () => {
  const spellings = [
    "169.254.169.254",
    "::ffff:a9fe:a9fe",
    "64:ff9b::169.254.0.1",
    "FE80::1",
    "fd00:ec2::254",
  ];
  assert.deepEqual(spellings.filter((address) => !isLinkLocal(address)), []);
  assert.deepEqual(
    ["169.253.0.1", "127.0.0.1", "::1", "::ffff:10.0.0.1", "fd00::1"].filter(isLinkLocal),
    [],
  );
});

test("Kea's settings are JSON, and every server's hold the value", () => {
  const settings = option224Settings("wifi.example.com:15002");
  assert.equal(JSON.parse(settings.kea).Dhcp4["option-data"][0].data, "wifi.example.com:15002");
  for (const text of Object.values(settings)) assert.match(text, /224[^]*wifi\.example\.com:15002/);
});

test("an AP gets a hosts entry only where it could not resolve the name", async () => {
  await using site = await startSite({ hostname: "wifi.example.com" });
  const lines = (...addresses) =>
    hostsLines(site.controller.services, { resolve: () => Promise.resolve(addresses) }, "10.0.0.9");
  assert.deepEqual(await lines("fd00::1", "192.168.1.2"), ["192.168.1.2 wifi.example.com"]);
  assert.deepEqual([await lines("93.184.216.34"), await lines("100.64.0.1")], [[], []]);
  assert.deepEqual(
    [await lines(), await lines("127.0.1.1")],
    Array(2).fill(["10.0.0.9 wifi.example.com"]),
  );
  await site.patch("/settings", { controllerAddress: "172.16.0.1" });
  assert.deepEqual(await lines("93.184.216.34"), ["172.16.0.1 wifi.example.com"]);
});

test.run();
