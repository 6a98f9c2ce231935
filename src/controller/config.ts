import { isIP } from "node:net";
import { hostname as machineName } from "node:os";
import { join, resolve } from "node:path";
import { z } from "zod";
import type { NatsSettings } from "../adapters/bus/nats-options.ts";
import type { ListenAddress } from "../adapters/http/listener.ts";
import { LOG_LEVELS, type LogLevel } from "../adapters/system/json-logger.ts";
import { Name } from "../domain/shared/text.ts";

export type LogLocation = { file: string } | { url: string; prefix: string | undefined };

export interface ControllerConfig {
  dataDir: string;
  keyFile: string;
  log: LogLocation;
  nats: NatsSettings | undefined;
  hostname: string;
  apListen: ListenAddress;
  consoleListen: ListenAddress;
  /** The console's own certificate, in place of the one from our CA. */
  consoleTls: { certFile: string; keyFile: string } | undefined;
  adminToken: string | undefined;
  nodeName: string;
  /** Whether it installs, updates and instructs the agent on APs. */
  agent: boolean;
  logLevel: LogLevel;
}

/** Each is a flag, `--data-dir`, and a variable, `AIRLEDGER_DATA_DIR`. */
export const SERVE_SETTINGS = {
  dataDir: "where everything is kept (default: ./data)",
  keyFile: "the sealing key (default: sealing.key in the data directory)",
  hostname: "the name or address that APs dial (default: this machine's name)",
  apListen: "host:port for APs: WebSocket and EST (default: all addresses, port 15002)",
  consoleListen: "host:port for the console and API; TLS unless loopback (default: 127.0.0.1:8080)",
  consoleCertFile: "a certificate for the console, with its chain; read again when it changes",
  consoleKeyFile: "that certificate's key",
  adminToken: "an extra administrator bearer token",
  eventstoreUrl: "esdb://… or sqlite:<file> (default: events.db in the data directory)",
  eventstorePrefix: "put before stream names, so that one EventStoreDB can hold several logs",
  natsUrl: "nats://… or tls://…, several with commas; needed between the nodes of a cluster",
  natsCaFile: "the CA of the NATS server's certificate",
  natsCertFile: "a client certificate for NATS",
  natsKeyFile: "that certificate's key",
  natsCredsFile: "a NATS credentials file",
  nodeName: "this node's name (default: the hostname)",
  agent: "off leaves the agent on APs alone, and installs none (default: on)",
  logLevel: `${LOG_LEVELS.join(", ")} (default: info)`,
};

export type ServeSetting = keyof typeof SERVE_SETTINGS;

export function namesOf(setting: string): { flag: string; variable: string } {
  const words = setting.replace(/[A-Z]/g, "-$&");
  return {
    flag: `--${words.toLowerCase()}`,
    variable: `AIRLEDGER_${words.replaceAll("-", "_").toUpperCase()}`,
  };
}

const Listen = z.string().transform((text, context): ListenAddress => {
  const [, bracketed, plain, port] = /^(?:(?:\[([^\]]+)\]|([\w.-]*)):)?(\d{1,5})$/.exec(text) ?? [];
  if (port && Number(port) <= 65_535) {
    return { host: bracketed ?? (plain || undefined), port: +port };
  }
  const message = "must be host:port, such as 0.0.0.0:15002, [::1]:8080 or :15002";
  context.addIssue({ code: "custom", message });
  return z.NEVER;
});

// A certificate's CN holds 64 characters, and option 224 has no form for an IPv6 address.
const Hostname = z.string().toLowerCase().transform((name) => name.replace(/\.$/, "")).refine(
  (name) => name.length <= 64 && /^\w([\w-]*\w)?(\.\w([\w-]*\w)?)*$/.test(name),
  "must be a DNS name of at most 64 characters or an IPv4 address, with no scheme or port",
);

const Settings = z.object({
  dataDir: z.string().default("data"),
  keyFile: z.string().optional(),
  hostname: Hostname.prefault(machineName),
  apListen: Listen.prefault(":15002"),
  consoleListen: Listen.prefault("127.0.0.1:8080"),
  consoleCertFile: z.string().optional(),
  consoleKeyFile: z.string().optional(),
  adminToken: z.string().regex(/^[!-~]+$/, "must be printable ASCII with no spaces").optional(),
  eventstoreUrl: z.string()
    .regex(/^(sqlite:(?!:memory:).|esdb(\+discover)?:\/\/)/, "must be esdb://… or sqlite:<file>")
    .optional(),
  eventstorePrefix: z.string().regex(/^\w{1,32}$/, "must be 1 to 32 letters, digits or _")
    .optional(),
  natsUrl: z.string().optional(),
  natsCaFile: z.string().optional(),
  natsCertFile: z.string().optional(),
  natsKeyFile: z.string().optional(),
  natsCredsFile: z.string().optional(),
  nodeName: Name.regex(/[^.]/, "must not be only dots").optional(),
  agent: z.stringbool({ error: "must be on or off" }).default(true),
  logLevel: z.enum(LOG_LEVELS, `must be one of ${LOG_LEVELS.join(", ")}`).default("info"),
}).refine((given) => !given.consoleCertFile === !given.consoleKeyFile, {
  path: ["consoleCertFile"],
  error: "and AIRLEDGER_CONSOLE_KEY_FILE must be given together",
});

/** An empty value counts as unset, as compose files and unit files often leave them. */
export function readConfig(values: Partial<Record<ServeSetting, string>>): ControllerConfig {
  const given = Object.entries(values).map(([name, value]) => [name, value?.trim() || undefined]);
  const { data, error } = Settings.safeParse(Object.fromEntries(given));
  if (!data) {
    const lines = error.issues.map(({ path, message }) => {
      const { flag, variable } = namesOf(String(path[0]));
      return `${variable} (${flag}) ${message}`;
    });
    throw new Error(lines.join("\n"));
  }
  const dataDir = resolve(data.dataDir);
  const { hostname, apListen, consoleListen, adminToken, logLevel } = data;
  const { eventstoreUrl = `sqlite:${join(dataDir, "events.db")}` } = data;
  return {
    dataDir,
    keyFile: resolve(data.keyFile ?? join(dataDir, "sealing.key")),
    log: eventstoreUrl.startsWith("esdb")
      ? { url: eventstoreUrl, prefix: data.eventstorePrefix }
      : { file: resolve(eventstoreUrl.replace(/^sqlite:(\/\/)?/, "")) },
    nats: data.natsUrl === undefined ? undefined : {
      url: data.natsUrl,
      caFile: data.natsCaFile,
      certFile: data.natsCertFile,
      keyFile: data.natsKeyFile,
      credsFile: data.natsCredsFile,
    },
    hostname,
    apListen,
    consoleListen,
    consoleTls: data.consoleCertFile === undefined
      ? undefined
      : { certFile: resolve(data.consoleCertFile), keyFile: resolve(data.consoleKeyFile!) },
    adminToken,
    nodeName: data.nodeName ?? hostname,
    agent: data.agent,
    logLevel,
  };
}

export function isLoopback({ host = "" }: ListenAddress): boolean {
  return host === "localhost" || host === "::1" || (isIP(host) === 4 && host.startsWith("127."));
}
