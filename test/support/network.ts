import { spawn } from "node:child_process";
import { once } from "node:events";
import { macOf } from "../../src/domain/shared/serial.ts";
import { output } from "./processes.ts";

let networks = 0;

export const ip = (line) => ["ip", ...line.split(" ")];

/** An empty network namespace. `inside` wraps a command so that it runs there. */
export async function emptyNetwork() {
  // It ends when its input closes, so it cannot outlive the test.
  const holder = spawn("unshare", ["--net", "sh", "-c", "echo; exec cat"]);
  await once(holder.stdout, "data");
  return {
    pid: holder.pid,
    inside: (...command) => ["nsenter", "-t", String(holder.pid), "--net", ...command],
    async [Symbol.asyncDispose]() {
      holder.stdin.end();
      await once(holder, "exit");
    },
  };
}

/** A further namespace at the far end of a veth, whose MAC is `serial`. See `moveToOwnNetwork`. */
export async function linkedNetwork(serial, { addressed = true } = {}) {
  const number = ++networks;
  const far = await emptyNetwork();
  const { inside, pid } = far;
  const [device, nearAddress, farAddress] = [
    `near${number}`,
    `10.99.${number}.1`,
    `10.99.${number}.2`,
  ];
  await output(
    ip(`link add ${device} type veth peer name eth0 address ${macOf(serial)} netns ${pid}`),
  );
  await output(ip(`address add ${nearAddress}/29 dev ${device}`));
  await output(ip(`link set ${device} up`));
  if (addressed) await output(inside(...ip(`address add ${farAddress}/29 dev eth0`)));
  for (const name of ["lo", "eth0"]) await output(inside(...ip(`link set ${name} up`)));
  return { ...far, device, nearAddress, farAddress, range: `10.99.${number}.0/29` };
}
