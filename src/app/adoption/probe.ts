import { pinnedKey } from "../../domain/access-point/adoption.ts";
import type { Discovery } from "../../domain/discovery/decider.ts";
import type { Finding } from "../../domain/discovery/events.ts";
import { Refusal } from "../../domain/shared/errors.ts";
import { accessPointState, type Models } from "../../projections/models/models.ts";
import type { Origin } from "../runtime/origin.ts";
import { SshFailure, type SshShell } from "../ports/ssh.ts";
import { newId } from "../runtime/random.ts";
import type { Services } from "../runtime/services.ts";
import { describeDevice, type Device, identify } from "./identify.ts";
import { loginsFor } from "./logins.ts";
import type { AdoptionTools } from "./steps.ts";

type Verdict = Omit<Finding, "address">;

function ownerOfKey({ network, accessPoints }: Models, hostKey: string): string | null {
  return network.accessPoints.values().find(({ serial, registrationId }) => {
    const access = accessPoints.get(serial)?.ssh;
    return access && pinnedKey(access, registrationId) === hostKey;
  })?.serial ?? null;
}

function alreadyOnline(models: Models, serial: string | null): Verdict | null {
  return serial && accessPointState(models, serial).session
    ? { outcome: "online", serial, detail: "It is connected already, and was left alone" }
    : null;
}

async function listDevice(
  { ledger }: Services,
  shell: SshShell,
  place: { address: string; port: number },
  device: Device,
  origin: Origin,
): Promise<Verdict> {
  const { models } = ledger;
  const { serial, compatible, firmware } = device;
  const { hostKey } = shell;
  await ledger.execute(
    "network",
    { type: "NoticeAccessPoint", serial, registrationId: newId() },
    origin,
  );
  const { registrationId, approval } = models.network.accessPoints.get(serial)!;
  // An AP that has been in service without a pin is not handed to whoever claims its serial.
  if (approval === "pending" || !accessPointState(models, serial).certificate) {
    await ledger.accessPoint(serial, { type: "PinHostKey", hostKey, registrationId }, origin);
  }
  await shell.run({ step: "blink" });
  const sighting = { ...place, hostKey, compatible, firmware };
  await ledger.accessPoint(serial, { type: "NoteSighting", sighting }, origin);
  const pinned = pinnedKey(accessPointState(models, serial).ssh, registrationId);
  if (pinned === hostKey) return { outcome: "found", serial, detail: describeDevice(device) };
  const adopt = `\`airledger ap adopt ${serial}${pinned ? " --accept-host-key" : ""}\``;
  return pinned
    ? { outcome: "host_key_changed", serial, detail: `If it was reset, run ${adopt}` }
    : { outcome: "found", serial, detail: `It was enrolled before; to do so again, run ${adopt}` };
}

async function examine(
  { services, ssh }: AdoptionTools,
  { port, serial: wanted }: Discovery,
  address: string,
  signal: AbortSignal,
  origin: Origin,
): Promise<Verdict> {
  const { models } = services.ledger;
  const { hostKey, software } = await ssh.greet({ address, port, signal });
  // No login is sent to a server that cannot be an AP's.
  if (!software.startsWith("dropbear")) {
    return { outcome: "other", serial: null, detail: `Its SSH server is ${software}` };
  }
  const owner = ownerOfKey(models, hostKey);
  const known = alreadyOnline(models, owner);
  if (known) return known;
  const target = { address, port, signal, pinnedKey: hostKey };
  const shell = await ssh.open(target, await loginsFor(services, owner));
  try {
    const device = await identify(shell);
    if (!device) {
      return { outcome: "other", serial: null, detail: "It is no OpenWiFi access point" };
    }
    if (wanted && device.serial !== wanted) {
      return { outcome: "other", serial: device.serial, detail: "It is another access point" };
    }
    return alreadyOnline(models, device.serial) ??
      await listDevice(services, shell, { address, port }, device, origin);
  } finally {
    shell.close();
  }
}

/** Looks at one address, and lists the AP there. Null for silence where nothing was expected. */
export async function probe(
  tools: AdoptionTools,
  discovery: Discovery,
  address: string,
  signal: AbortSignal,
  origin: Origin,
): Promise<Finding | null> {
  const serial = discovery.macs[address] ?? null;
  try {
    const known = alreadyOnline(tools.services.ledger.models, serial);
    return { address, ...known ?? await examine(tools, discovery, address, signal, origin) };
  } catch (error) {
    if (error instanceof Refusal && error.kind === "conflict") {
      return { address, serial, outcome: "other", detail: error.message };
    }
    if (!(error instanceof SshFailure)) throw error;
    if (error.kind === "login_failed") {
      // One that was adopted without SSH has our password, and no pin to tell it by.
      const { models } = tools.services.ledger;
      const there = models.accessPoints.entries().find(([, ap]) => ap.session?.address === address);
      const detail =
        `${error.message}. If it is listed, run \`airledger ap adopt <mac> --address ${address}\``;
      return {
        address,
        ...alreadyOnline(models, there?.[0] ?? null) ?? { serial, outcome: error.kind, detail },
      };
    }
    const expected = error.kind !== "unreachable" || serial || discovery.total === 1;
    return expected ? { address, serial, outcome: error.kind, detail: error.message } : null;
  }
}
