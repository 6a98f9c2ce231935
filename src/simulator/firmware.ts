import { buffer } from "node:stream/consumers";
import { inspect } from "../adapters/firmware/intake.ts";
import { openRequest } from "../adapters/system/http-client.ts";

/** Gives the release string in the image, if it has one that can be read. */
export async function downloadFirmware(uri: string): Promise<string | null> {
  const response = await openRequest(uri);
  const image = await buffer(response);
  if (response.statusCode !== 200) {
    throw new Error(`Download failed, http_code ${response.statusCode}`);
  }
  const read = (offset: number, length: number) =>
    Promise.resolve(image.subarray(offset, offset + length));
  return (await inspect({ bytes: image.length, read })).release;
}
