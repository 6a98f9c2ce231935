import { z } from "zod";

const SPELLINGS = [
  /^[0-9a-f]{12}$/,
  /^[0-9a-f]{2}([:\-. ])(?:[0-9a-f]{2}\1){4}[0-9a-f]{2}$/,
  /^[0-9a-f]{4}([:\-. ])[0-9a-f]{4}\1[0-9a-f]{4}$/,
  /^[0-9a-f]{6}[:\-][0-9a-f]{6}$/,
];

/** BSD's `arp` drops leading zeros. */
const UNPADDED = /^[0-9a-f]{1,2}(?::[0-9a-f]{1,2}){5}$/;

/** The serial (12 lowercase hex digits) for any usual spelling of a MAC address, or null. */
export function toSerial(text: string): string | null {
  const mac = text.trim().toLowerCase();
  if (UNPADDED.test(mac)) return mac.split(":").map((byte) => byte.padStart(2, "0")).join("");
  return SPELLINGS.some((spelling) => spelling.test(mac)) ? mac.replace(/[^0-9a-f]/g, "") : null;
}

export function macOf(serial: string): string {
  return serial.replace(/..(?!$)/g, "$&:");
}

export const Serial = z.string().transform((text, context) => {
  const serial = toSerial(text);
  if (serial) return serial;
  context.addIssue({
    code: "custom",
    message: "must be a MAC address, such as 90:3c:b3:bb:00:01 or 903cb3bb0001",
  });
  return z.NEVER;
});
