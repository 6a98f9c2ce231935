import { asCompatible } from "../../domain/firmware/input.ts";
import { toSerial } from "../../domain/shared/serial.ts";
import { clipped } from "../../domain/shared/text.ts";
import { taskOutput } from "../ports/ap-task.ts";
import type { SshShell } from "../ports/ssh.ts";

export interface Device {
  serial: string;
  compatible: string | null;
  firmware: string | null;
  /** A flash was started since it booted. */
  flashing: boolean;
}

/** Null if the host is no OpenWiFi AP. */
export async function identify(shell: SshShell): Promise<Device | null> {
  const { succeeded, output } = await shell.run({ step: "identify" });
  const { serial: text = "", board, firmware, flashing } = taskOutput(output);
  const serial = toSerial(text);
  if (!succeeded || !serial) return null;
  return {
    serial,
    compatible: board ? clipped(asCompatible(board), 100) : null,
    firmware: firmware ? clipped(firmware) : null,
    flashing: flashing !== undefined,
  };
}

export function describeDevice({ compatible, firmware }: Device): string {
  return `${compatible ?? "An unknown model"}, running ${firmware ?? "unknown firmware"}`;
}
