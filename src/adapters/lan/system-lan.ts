import { lookup } from "node:dns/promises";
import { readFile } from "node:fs/promises";
import type { KnownHost, Lan } from "../../app/ports/lan.ts";
import { Refusal } from "../../domain/errors.ts";
import { toSerial } from "../../domain/serial.ts";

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
  neighbours: () =>
    readFile("/proc/net/arp", "utf8").then(readNeighbourTable, () => {
      throw new Refusal("conflict", "The neighbour table can be read only on Linux");
    }),
};
