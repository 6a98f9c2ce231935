import { randomInt } from "node:crypto";
import { v7 } from "uuid";

/** Time-ordered, so that ids sort by creation and indexes on them grow at one end. */
export function newId(): string {
  return v7();
}

/** No look-alikes, and nothing that a shell or a URL would interpret. */
const ALPHABET = "23456789ABCDEFGHJKLMNPQRSTUVWXYZabcdefghijkmnopqrstuvwxyz";

/** Each character carries 5.8 bits. */
export function newSecret(length: number): string {
  return Array.from({ length }, () => ALPHABET[randomInt(ALPHABET.length)]).join("");
}
