import { execFile } from "node:child_process";
import { lookup } from "node:dns/promises";
import { promisify } from "node:util";
import type { KnownHost, Lan } from "../../app/ports/lan.ts";
import { Refusal } from "../../domain/shared/errors.ts";
import { toSerial } from "../../domain/shared/serial.ts";

const COMPLETE = 0x2;

/** Linux's table: address, hardware type, flags, MAC, mask, device. */
function readNeighbourTable(text: string): KnownHost[] {
  return text.split("\n").slice(1).flatMap((line) => {
    const [address = "", , flags, mac = ""] = line.split(/\s+/);
    return Number(flags) & COMPLETE && toSerial(mac) ? { address, mac: toSerial(mac)! } : [];
  });
}

export const systemLan: Lan = {
  resolve: (name) =>
    lookup(name, { all: true }).then((answers) => answers.map(({ address }) => address), () => []),
  // Deno opens /proc only to a program that has every permission.
  neighbours: () =>
    promisify(execFile)("cat", ["/proc/net/arp"], { maxBuffer: 2 ** 24 }).then(
      ({ stdout }) => readNeighbourTable(stdout),
      () => {
        throw new Refusal("conflict", "The neighbour table can be read only on Linux");
      },
    ),
};
