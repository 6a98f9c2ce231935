import { spawn } from "node:child_process";
import { once } from "node:events";
import process from "node:process";
import { findProgram, until } from "./harness.ts";

/** Debian's nats-server on loopback. It can be killed and started again on the same port. */
export async function startNats(...flags) {
  let child, exited;
  const nats = {
    port: -1,
    async start() {
      child = spawn(findProgram("nats-server"), [
        "-a",
        "127.0.0.1",
        "-p",
        String(nats.port),
        ...flags,
      ]);
      exited = once(child, "close");
      let printed = "";
      child.stderr.on("data", (chunk) => printed += chunk);
      await until(() => {
        if (child.exitCode !== null) throw new Error(`nats-server exited: ${printed}`);
        return printed.includes("Server is ready");
      });
      nats.port = Number(/client connections on \S+:(\d+)/.exec(printed)[1]);
      nats.url = `nats://127.0.0.1:${nats.port}`;
    },
    async stop() {
      if (child.exitCode === null && child.signalCode === null) process.kill(child.pid, "SIGKILL");
      await exited;
    },
    [Symbol.asyncDispose]: () => nats.stop(),
  };
  await nats.start();
  return nats;
}
