import { writeFileSync } from "node:fs";
import type { Command } from "commander";
import { readTextFile } from "../../adapters/system/text-file.ts";
import { messageOf } from "../../domain/shared/errors.ts";
import { commaList } from "../flags.ts";
import { type Remote, remote } from "../remote.ts";

interface MachineOptions {
  sshKeyFile: string;
  output: string;
}

async function writeCloudInit({ api, options }: Remote<MachineOptions>): Promise<object> {
  const { sshKeyFile, output, ...machine } = options;
  const sshKey = readTextFile(sshKeyFile);
  if (sshKey.includes("PRIVATE KEY")) {
    throw new Error(`${sshKeyFile} is a private key; give its .pub file`);
  }
  const { userData, ...rest } = await api
    .send<{ userData: string }>("POST", "/gateways/cloud-init", { ...machine, sshKey });
  try {
    writeFileSync(output, userData, { mode: 0o600, flag: "wx" });
  } catch (error) {
    throw new Error(`Cannot write ${output}: ${messageOf(error)}`);
  }
  return { file: output, ...rest };
}

export function addCloudInitCommand(group: Command): void {
  remote(
    group.command("cloud-init").description("write the cloud-init file for a new gateway's machine")
      .requiredOption("--hostname <name>", "the name that APs dial")
      .requiredOption("--address <address>", "such as 192.0.2.5/24")
      .requiredOption("--router <address>")
      .option("--nameservers <addresses>", "with commas (default: the router)", commaList)
      .option("--ssh-user <name>", "default: openwifi-admin")
      .requiredOption("--ssh-key-file <file>", "a public key")
      .option("--output <file>", "it holds a private key", "user-data"),
    writeCloudInit,
  );
}
