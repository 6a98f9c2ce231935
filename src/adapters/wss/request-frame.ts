import { Buffer } from "node:buffer";
import type { ApRequest } from "../../app/ports/ap-link.ts";
import { packageText } from "../../package-files.ts";
import { assignments, shellQuoted, taskScript } from "../ap-tool/ap-tool.ts";

const SCRIPT_TIMEOUT_SECONDS = 20;
/** v4.0.0 sleeps 5 seconds for each radio while it collects. */
const STATE_TIMEOUT_SECONDS = 60;
const TASK_TIMEOUT_SECONDS = 60;

const [MOVE, ENDPOINTS, STATE, SETTINGS] = [
  "move.sh",
  "endpoints.sh",
  "state.sh",
  "agent-settings.sh",
]
  .map((name) => packageText(`src/adapters/wss/scripts/${name}`));

function script(source: string, variables: Record<string, string>): object {
  const settings = Object.entries(variables).map(([name, value]) =>
    `${name}=${shellQuoted(value)}\n`
  );
  return scriptCall(`#!/bin/sh\n${settings.join("")}${source}`, SCRIPT_TIMEOUT_SECONDS);
}

function scriptCall(text: string, timeout: number): object {
  return {
    method: "script",
    type: "shell",
    script: Buffer.from(text).toString("base64"),
    timeout,
  };
}

/** The method and its parameters, but for the serial. */
export function callFor(request: ApRequest): object {
  switch (request.kind) {
    case "ping":
      return { method: "ping" };
    case "reboot":
      return { method: "reboot", when: 0 };
    case "factory-reset":
      return { method: "factory", when: 0, keep_redirector: request.keepController ? 1 : 0 };
    case "wifi-scan":
      return {
        method: "wifiscan",
        verbose: false,
        active: false,
        // Overriding DFS would move the radio, and its clients, to another channel.
        override_dfs: false,
        // Without a bandwidth, a radio at 80 MHz visits only six 5 GHz channels.
        bandwidth: 20,
      };
    case "state":
      return { ...script(STATE!, {}), timeout: STATE_TIMEOUT_SECONDS };
    case "leds":
      return { method: "leds", pattern: request.on ? "on" : "off" };
    case "blink":
      return { method: "leds", pattern: "blink", duration: request.seconds };
    case "task":
      return scriptCall(taskScript(request.task), TASK_TIMEOUT_SECONDS);
    case "upgrade":
      // From v4.1 the AP hands it to a shell.
      if (!/^[\w.:/-]+$/.test(request.url)) throw new Error("The download URL is not plain");
      return {
        method: "upgrade",
        when: 0,
        uri: request.url,
        keep_redirector: 1,
        keep_config: 1,
        ...request.ownCertificates && { "use-local-certificates": true },
      };
    case "endpoints": {
      const { endpoints, intendedNode } = request;
      const lines = endpoints.map(({ host, port }) => `${host} ${port}`);
      return script(ENDPOINTS!, {
        ENDPOINTS: JSON.stringify({ endpoints, intendedNode }),
        LINES: lines.join("\n"),
        INTENDED: lines[endpoints.findIndex(({ name }) => name === intendedNode)] ?? "",
      });
    }
    case "agent-settings":
      return script(SETTINGS!, {
        BLINK_SECONDS: String(request.blinkSeconds),
        SETTINGS: assignments(request.settings).join("\n"),
      });
    case "move": {
      const { endpoint: { host, port }, authority } = request;
      // It also goes into a sed expression and into JSON.
      if (!/^[\w.-]+$/.test(host)) throw new Error(`${JSON.stringify(host)} is not a host name`);
      return script(MOVE!, { HOST: host, PORT: String(port), AUTHORITY: authority });
    }
  }
}

export function requestFrame(serial: string, id: number, request: ApRequest): string {
  const { method, ...params } = callFor(request) as { method: string };
  return JSON.stringify({ jsonrpc: "2.0", id, method, params: { serial, ...params } });
}
