// Joins the files of agent/ into the one program that APs download.
import { sha256 } from "../../domain/shared/fingerprint.ts";
import { packageText } from "../../package-files.ts";

const PARTS = [
  "shared",
  "runtime",
  "settings",
  "link",
  "probes",
  "repairs",
  "led-state",
  "leds",
  "test-vlan",
  "pings",
  "failover",
  "hosts",
  "discovery",
  "update",
  "install",
];
const SERVICE_FILES = ["init.sh", "launch.sh", "on-lease.sh", "on-own-lease.sh"];

export function agentFile(name: string): string {
  return packageText(`agent/${name}`);
}

const serviceFiles = SERVICE_FILES
  .map((name) => `${name}) cat <<'END_OF_FILE' ;;\n${agentFile(`service/${name}`)}END_OF_FILE\n`);

export const AGENT_PROGRAM = [
  ...PARTS.map((part) => agentFile(`${part}.sh`)),
  `service_file() {\ncase $1 in\n${serviceFiles.join("")}esac\n}\n`,
  agentFile("main.sh"),
].join("\n");

/** A version is a hash, so it also checks the download. */
export const AGENT_VERSION = sha256(AGENT_PROGRAM);
