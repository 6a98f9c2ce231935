import { spawn } from "node:child_process";
import { once } from "node:events";
import { macOf } from "../../src/domain/serial.ts";
import { output } from "./processes.ts";

let networks = 0;

/** A further namespace at the far end of a veth, whose MAC is `serial`. See `moveToOwnNetwork`. */
export async function linkedNetwork(serial, { addressed = true } = {}) {
  const number = ++networks;
  // It ends when its input closes, so it cannot outlive the test.
  const holder = spawn("unshare", ["--net", "sh", "-c", "echo; exec cat"]);
  await once(holder.stdout, "data");
  const inside = (...command) => ["nsenter", "-t", String(holder.pid), "--net", ...command];
  const [device, nearAddress, farAddress] = [
    `near${number}`,
    `10.99.${number}.1`,
    `10.99.${number}.2`,
  ];
  const ip = (line) => ["ip", ...line.split(" ")];
  await output(
    ip(`link add ${device} type veth peer name eth0 address ${macOf(serial)} netns ${holder.pid}`),
  );
  await output(ip(`address add ${nearAddress}/29 dev ${device}`));
  await output(ip(`link set ${device} up`));
  if (addressed) await output(inside(...ip(`address add ${farAddress}/29 dev eth0`)));
  for (const name of ["lo", "eth0"]) await output(inside(...ip(`link set ${name} up`)));
  return {
    ...{ device, nearAddress, farAddress, range: `10.99.${number}.0/29`, inside },
    async [Symbol.asyncDispose]() {
      holder.stdin.end();
      await once(holder, "exit");
    },
  };
}
