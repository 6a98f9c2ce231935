import { isOpen } from "../../domain/access-point/upgrade.ts";
import { found, Refusal } from "../../domain/shared/errors.ts";
import { imageWithHash } from "../../domain/firmware/decider.ts";
import { describeImage } from "../../domain/firmware/describe.ts";
import type { Claims } from "../../domain/firmware/model.ts";
import { fileStream } from "../../domain/streams.ts";
import { clipped } from "../../domain/shared/text.ts";
import { removeFile, storeParts } from "../files/stored-files.ts";
import type { Origin } from "../runtime/origin.ts";
import type { ReceivedImage } from "../ports/firmware.ts";
import { newId } from "../runtime/random.ts";
import type { Services } from "../runtime/services.ts";

/** Until an image is whole, so that the parts of one that a crash cut short go away. */
const UNFINISHED_SECONDS = 86_400;

/** It is shown, and offered as a download's name. */
export function plainFileName(path: string): string {
  const name = path.split(/[\\/]/).at(-1)!.replace(/[^\w.+,=@-]+/g, "_").replace(/^[.-]+/, "");
  return clipped(name, 200).replace("…", "") || "firmware.bin";
}

/** Gives the image's id. One that is stored already is not stored again. */
export async function addImage(
  services: Services,
  received: ReceivedImage,
  fileName: string,
  claims: Claims,
  origin: Origin,
): Promise<string> {
  const { ledger, store } = services;
  const image = describeImage(newId(), plainFileName(fileName), received.facts, claims);
  const stored = (): string | undefined => imageWithHash(ledger.models.firmware, image.sha256)?.id;
  if (stored()) return stored()!;
  const file = { fileId: image.id, bytes: image.bytes };
  await store.setMaxAge(fileStream(image.id), UNFINISHED_SECONDS);
  await storeParts(services, file, received.read, origin);
  await store.setMaxAge(fileStream(image.id), null);
  await ledger.execute("firmware", { type: "AddImage", image }, origin).catch(
    async (error: unknown) => {
      // After any other failure the image may be in the library.
      if (error instanceof Refusal && error.kind === "conflict") await removeFile(services, file);
      throw error;
    },
  );
  if (stored() !== image.id) await removeFile(services, file);
  return stored() ?? image.id;
}

export async function deleteImage(services: Services, id: string, origin: Origin): Promise<void> {
  const { ledger } = services;
  const { bytes } = found(ledger.models.firmware.images, id, "firmware");
  const [serial] = ledger.models.accessPoints.entries()
    .find(([, { upgrade }]) => isOpen(upgrade) && upgrade.firmwareId === id) ?? [];
  if (serial) throw new Refusal("conflict", `Access point ${serial} is being upgraded to it`);
  await ledger.execute("firmware", { type: "DeleteImage", id }, origin);
  await removeFile(services, { fileId: id, bytes });
}
