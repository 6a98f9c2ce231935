// The shell program that adopts, renews, upgrades and releases an AP from the inside.
import type { ApTask } from "../../app/ports/ap-task.ts";
import { sha256 } from "../../domain/shared/fingerprint.ts";
import { packageText } from "../../package-files.ts";
import { agentFile } from "./agent-program.ts";

const PARTS = ["files", "network", "enrol", "place", "flash", "takeover", "agent", "main"];
const PLACE = "/tmp/airledger-tool.sh";

const sources = [
  agentFile("shared.sh"),
  ...PARTS.map((part) => packageText(`src/adapters/ap-tool/${part}.sh`)),
];

/** Without comments and indents, since it must fit one frame. */
export const AP_TOOL = ["#!/bin/sh"].concat(
  sources.flatMap((source) => source.split("\n")).map((line) => line.trim()).filter((line) =>
    line && !line.startsWith("#")
  ),
  "",
).join("\n");

export const IMAGE_ON_AP = "/tmp/airledger/image";

export function shellQuoted(text: string): string {
  return `'${text.replaceAll("'", `'\\''`)}'`;
}

/** As `NAME='value'`. A list has an item to a line. */
export function assignments({ step: _, ...values }: Record<string, unknown>): string[] {
  return Object.entries(values).map(([name, value]) => {
    const variable = name.replace(/[A-Z]/g, "_$&").toUpperCase();
    const text = Array.isArray(value)
      ? value.join("\n")
      : value === true
      ? "yes"
      : value === false
      ? ""
      : value ?? "";
    return `${variable}=${shellQuoted(String(text))}`;
  });
}

/** A whole script, for SSH's standard input or the `script` command. */
export function taskScript(task: ApTask): string {
  return [
    "#!/bin/sh",
    `STEP=${shellQuoted(task.step.replace("-", "_"))}`,
    ...assignments({ ...task }).map((assignment) => `export ${assignment}`),
    // A run that is still going keeps the file that it was started from.
    `cat >${PLACE}.$$ <<'END_OF_TOOL' && mv ${PLACE}.$$ ${PLACE} &&`,
    `${AP_TOOL}END_OF_TOOL`,
    `exec sh ${PLACE} "$STEP" </dev/null`,
    "",
  ].join("\n");
}

/** One line for an AP's shell. It runs nothing but the program with this hash. */
export function adoptionCommand(task: Extract<ApTask, { step: "adopt" }>): string {
  const { host, port, hosts, ntp, names } = task;
  const address = hosts.find((line) => line.endsWith(` ${host}`))?.split(" ")[0];
  const bracketed = address?.includes(":") ? `[${address}]` : address;
  const resolve = address ? ` --resolve ${shellQuoted(`${host}:${port}:${bracketed}`)}` : "";
  const lines = (list: string[]): string =>
    `"$(printf '%s\\n' ${list.map(shellQuoted).join(" ")})"`;
  const plain = assignments({ ...task }).filter((assignment) =>
    !/^(HOSTS|NTP|NAMES)=/.test(assignment)
  );
  return [
    `curl -fsSk${resolve} -o ${PLACE} ${shellQuoted(`https://${host}:${port}/adopt.sh`)}`,
    `echo '${sha256(AP_TOOL)}  ${PLACE}' | sha256sum -c`,
    `${plain.join(" ")} HOSTS=${lines(hosts)} NTP=${lines(ntp)} NAMES=${
      lines(names)
    } sh ${PLACE} adopt`,
  ].join(" && ");
}
