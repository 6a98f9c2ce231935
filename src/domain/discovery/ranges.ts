// The addresses that an operator names for a scan.
import ipaddr from "ipaddr.js";
import { z } from "zod";
import { isLinkLocal } from "../shared/addresses.ts";

export const MAX_SCANNED = 65_536;
export const MAX_RANGES = 8_192;

interface Span {
  first: bigint;
  count: bigint;
  bytes: number;
}

function toAddress(value: bigint, bytes: number): ipaddr.IPv4 | ipaddr.IPv6 {
  return ipaddr.fromByteArray(
    Array.from({ length: bytes }, (_, at) => Number(value >> BigInt(8 * (bytes - 1 - at)) & 255n)),
  );
}

/** An IPv4 network's first and last address are no hosts. */
function spanOf(range: string): Span {
  const [address, length] = range.split("/");
  const parts = ipaddr.parse(address!).toByteArray();
  const hostBits = BigInt(parts.length * 8 - Number(length ?? parts.length * 8));
  const value = parts.reduce((sum, byte) => sum << 8n | BigInt(byte), 0n);
  const edge = parts.length === 4 && hostBits > 1n ? 1n : 0n;
  const first = (value >> hostBits << hostBits) + edge;
  return { first, count: (1n << hostBits) - 2n * edge, bytes: parts.length };
}

export function countOf(ranges: string[]): number {
  return ranges.reduce((sum, range) => sum + Number(spanOf(range).count), 0);
}

export function* addressesIn(ranges: string[]): Generator<string> {
  for (const { first, count, bytes } of ranges.map(spanOf)) {
    for (let step = 0n; step < count; step++) yield toAddress(first + step, bytes).toString();
  }
}

export function isScannable(address: string): boolean {
  const unusable = ["unspecified", "broadcast", "multicast", "ipv4Mapped"];
  return !unusable.includes(ipaddr.parse(address).range()) && !isLinkLocal(address);
}

const SCANNABLE = "must not be link-local, multicast or unspecified";

export const HostAddress = z.string().trim()
  .pipe(z.union([z.ipv4(), z.ipv6()], "must be an IP address"))
  .transform((text) => ipaddr.parse(text).toString()).refine(isScannable, SCANNABLE);

const Range = z.string().trim().max(50).transform((text, context) => {
  const fault = (message: string): never => {
    context.addIssue({ code: "custom", message });
    return z.NEVER;
  };
  if (!z.union([z.ipv4(), z.ipv6(), z.cidrv4(), z.cidrv6()]).safeParse(text).success) {
    return fault("must be an IP address or a CIDR range, such as 10.0.47.0/24");
  }
  const { first, count, bytes } = spanOf(text);
  if (count > MAX_SCANNED) {
    return fault(`must hold at most ${MAX_SCANNED} addresses, as a /16 does`);
  }
  const ends = [first, first + count - 1n].map((value) => toAddress(value, bytes).toString());
  return ends.every(isScannable) ? text.toLowerCase() : fault(SCANNABLE);
});

export const Ranges = z.array(Range).min(1, "must name an address or a range").max(MAX_RANGES)
  .transform((ranges) => [...new Set(ranges)])
  .refine((ranges) => countOf(ranges) <= MAX_SCANNED, `must hold at most ${MAX_SCANNED} addresses`);

/** As hex digits: from a maker's three bytes up to a whole MAC. */
export const MacPrefix = z.string().max(20)
  .transform((text) => text.toLowerCase().replace(/[\s:.-]|\*$/g, ""))
  .pipe(z.string().regex(/^[\da-f]{6,12}$/, "must be 6 to 12 hex digits, such as 90:3c:b3"));
