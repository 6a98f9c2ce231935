// The URLs from which APs fetch images: /firmware/<serial>/<image>/<expiry>/<signature>/image.bin
import { timingSafeEqual } from "node:crypto";
import { isOpen } from "../../domain/access-point/upgrade.ts";
import { found, Refusal } from "../../domain/shared/errors.ts";
import type { FirmwareImage } from "../../domain/firmware/model.ts";
import { accessPointStream, FIRMWARE_STREAM } from "../../domain/streams.ts";
import { accessPointState } from "../../projections/models/models.ts";
import type { Services } from "../runtime/services.ts";

const LIFETIME_SECONDS = 15 * 60;

export interface DownloadLink {
  serial: string;
  firmwareId: string;
  expires: string;
  signature: string;
}

function signatureOf(
  { sealer }: Services,
  { serial, firmwareId, expires }: Omit<DownloadLink, "signature">,
): Promise<string> {
  return sealer.sign(JSON.stringify(["firmware", serial, firmwareId, expires]));
}

export async function downloadPath(
  services: Services,
  serial: string,
  firmwareId: string,
): Promise<string> {
  const expires = String(Math.floor(services.clock.now() / 1000) + LIFETIME_SECONDS);
  const signature = await signatureOf(services, { serial, firmwareId, expires });
  return `/firmware/${serial}/${firmwareId}/${expires}/${signature}/image.bin`;
}

export function isStillWanted({ ledger }: Services, { serial, firmwareId }: DownloadLink): boolean {
  const { upgrade } = accessPointState(ledger.models, serial);
  return isOpen(upgrade) && upgrade.firmwareId === firmwareId;
}

/** The image that a link gives now. `peer` is the AP that the client's certificate names, if any. */
export async function linkedImage(
  services: Services,
  link: DownloadLink,
  peer: string | null,
): Promise<FirmwareImage> {
  const { ledger, clock } = services;
  const { serial, firmwareId, expires, signature } = link;
  const [given, right] = [signature, await signatureOf(services, link)]
    .map((text) => new TextEncoder().encode(text));
  const refuse = (reason: string): Refusal => new Refusal("forbidden", reason);
  if (given!.length !== right!.length || !timingSafeEqual(given!, right!)) {
    throw refuse("The link's signature is wrong");
  }
  if (Number(expires) * 1000 < clock.now()) throw refuse("The link has expired");
  if (peer !== null && peer !== serial) throw refuse("The link is for another access point");
  await ledger.catchUp([accessPointStream(serial), FIRMWARE_STREAM]);
  if (!isStillWanted(services, link)) throw refuse("The upgrade that the link was for has ended");
  return found(ledger.models.firmware.images, firmwareId, "firmware");
}
