// Lays out the stand-in's root file system.
import { execFileSync } from "node:child_process";
import * as fs from "node:fs";
import { dirname, join } from "node:path";
import { findProgram } from "../harness.ts";

const REAL = ["curl", "openssl", "dropbear", "dropbearkey", "dig"];
const FAKED = [
  "uci",
  "ubus",
  "sleep",
  "date",
  "sysupgrade",
  "jffs2reset",
  "reboot",
  "logger",
  "bridge",
  "ucode",
];
const SERVICES = ["ucentral", "sysntpd", "led"];
/** APs' BusyBox lacks these. */
const ABSENT = ["base64", "timeout"];

export const releaseLine = (version) => `DISTRIB_TIP='OpenWrt 23.05 r1 / TIP-${version}-0a1b2c3'`;

/** As after a flash: everything is new but /certificates and /state. */
export function layRoot(root, { release, serial, password }) {
  const at = (path) => {
    fs.mkdirSync(dirname(join(root, path)), { recursive: true });
    return join(root, path);
  };
  const write = (path, text) => fs.writeFileSync(at(path), text);
  for (const name of fs.readdirSync(root)) {
    if (!["certificates", "state"].includes(name)) fs.rmSync(at(name), { recursive: true });
  }
  for (const folder of ["proc", "dev", "tmp", "repo", "usr/lib", "usr/lib64", "root"]) {
    fs.mkdirSync(at(folder));
  }
  for (const folder of ["lib", "lib64"]) fs.symlinkSync(`usr/${folder}`, at(folder));
  write("deno", "");

  fs.copyFileSync(findProgram("busybox"), at("bin/busybox"));
  for (
    const applet of String(execFileSync(findProgram("busybox"), ["--list"])).trim().split("\n")
  ) {
    if (![...ABSENT, "busybox"].includes(applet)) fs.symlinkSync("busybox", at(`bin/${applet}`));
  }
  for (const name of REAL) fs.copyFileSync(findProgram(name), at(`usr/bin/${name}`));
  fs.cpSync(join(import.meta.dirname, "rom"), at("lab"), { recursive: true });
  for (const name of fs.readdirSync(at("lab"))) fs.chmodSync(at(`lab/${name}`), 0o755);
  const isNew = !/TIP-v(3|4\.0)/.test(release);
  for (const name of [...FAKED, ...isNew ? ["est_client"] : []]) {
    fs.symlinkSync("/lab/fakes.sh", at(`usr/bin/${name}`));
  }
  for (const name of SERVICES) fs.symlinkSync("/lab/fakes.sh", at(`etc/init.d/${name}`));
  fs.symlinkSync("/lab/rc-common.sh", at("etc/rc.common"));
  fs.mkdirSync(at("lab/sysfs"));
  fs.symlinkSync("/lab/sysfs/class/net", at("sys/class/net"));
  fs.symlinkSync("/state/leds", at("sys/class/leds"));
  write("usr/share/ucentral/cmd_upgrade.uc", isNew ? "use-local-certificates" : "wget");

  const hash = String(execFileSync("openssl", ["passwd", "-1", "-stdin"], { input: password }))
    .trim();
  write("etc/passwd", "root:x:0:0:root:/root:/bin/sh\n");
  write("etc/shadow", `root:${hash}:19000:0:99999:7:::\n`);
  write("etc/group", "root:x:0:\n");
  write("etc/shells", "/bin/sh\n");
  write("etc/hosts", "127.0.0.1 localhost\n");
  write("etc/ssl/openssl.cnf", "[req]\ndistinguished_name = names\n[names]\n");
  write("etc/openwrt_release", `${release}\n`);
  write("etc/config/ucentral", `ucentral.config.serial=${serial}\n`);
  write("etc/config/system", "system.ntp.server=broken.invalid\n");
}
