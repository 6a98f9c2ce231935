import ipaddr from "ipaddr.js";
import { z } from "zod";

const Literal = z.union([z.ipv4(), z.ipv6()]);

const UNREACHABLE = ["unspecified", "broadcast", "multicast", "loopback", "ipv4Mapped"];

/** An address that an AP could send to, in its one canonical spelling; or null. */
function remoteAddress(text: string): string | null {
  if (!Literal.safeParse(text).success || !ipaddr.isValid(text)) return null;
  const address = ipaddr.parse(text);
  const needsScope = address.kind() === "ipv6" && address.range() === "linkLocal";
  return needsScope || UNREACHABLE.includes(address.range()) ? null : address.toString();
}

export function familyOf(address: string): "IPv4" | "IPv6" {
  return address.includes(":") ? "IPv6" : "IPv4";
}

const LABEL = /^[a-z\d](?:[a-z\d-]{0,61}[a-z\d])?$/;

/** A name that ends in digits is a mistyped address, such as 8.8.8. */
function hostName(text: string): string | null {
  const labels = text.toLowerCase().replace(/\.$/, "").split(".");
  const valid = labels.every((label) => LABEL.test(label)) && !/^\d+$/.test(labels.at(-1)!);
  return valid ? labels.join(".") : null;
}

function readBy(read: (text: string) => string | null, rule: string): z.ZodType<string> {
  return z.string().trim().max(253).transform((text, context) => {
    const value = read(text);
    if (value === null) context.addIssue({ code: "custom", message: rule });
    return value ?? z.NEVER;
  });
}

export const IpAddress = readBy(
  remoteAddress,
  "must be the IPv4 or IPv6 address of another host; an AP takes no name here",
);

export const HostName = readBy(hostName, "must be a domain name, with no scheme, port or path");

const Host = readBy(
  (text) => remoteAddress(text) ?? hostName(text),
  "must be a domain name or an IP address of another host, with no scheme, port or path",
);

/** An array, or one string with commas. */
export function hostList(most: number): z.ZodType<string[]> {
  return z.preprocess(
    (list) => typeof list === "string" ? list.split(",").filter((part) => part.trim()) : list,
    z.array(Host).max(most, `must hold at most ${most}`),
  ).transform((hosts) => [...new Set(hosts)]);
}

/** Metadata services that are not in a link-local range. */
const METADATA = ["fd00:ec2::254", "100.100.100.200"];
const CARRYING_IPV4 = ["::/96", "::ffff:0:0/96", "::ffff:0:0:0/96", "64:ff9b::/96"]
  .map((range) => ipaddr.IPv6.parseCIDR(range));

/** Where cloud metadata services live, in every spelling that reaches them. */
export function isLinkLocal(text: string): boolean {
  const address = ipaddr.parse(text);
  if (address.range() === "linkLocal" || METADATA.includes(address.toString())) return true;
  return address instanceof ipaddr.IPv6 && CARRYING_IPV4.some((range) => address.match(range)) &&
    isLinkLocal(address.toByteArray().slice(12).join("."));
}

export function isLoopback(address: string): boolean {
  return ipaddr.process(address).range() === "loopback";
}

/** An AP discards DNS answers that hold such an address. Shared (CGNAT) space passes. */
export function isPrivate(address: string): boolean {
  return !["unicast", "carrierGradeNat"].includes(ipaddr.process(address).range());
}

export function isAddress(text: string): boolean {
  return Literal.safeParse(text).success;
}
