// Input that names a server which the controller itself will call.
import ipaddr from "ipaddr.js";
import { z } from "zod";
import { isLinkLocal } from "./addresses.ts";
import { MASK } from "./secret.ts";
import { SingleLine } from "./text.ts";

function addressIn(host: string): string | null {
  const bare = host.replace(/^\[|\]$/g, "");
  return ipaddr.isValid(bare) ? bare : null;
}

export function isLoopbackHost(host: string): boolean {
  const address = addressIn(host);
  return address ? ipaddr.process(address).range() === "loopback" : host === "localhost";
}

/** Cloud machines keep their credentials on a link-local address. */
export function mayBeCalled(host: string): boolean {
  const address = addressIn(host);
  return !address || !(isLinkLocal(address) ||
    ["unspecified", "multicast", "broadcast"].includes(ipaddr.process(address).range()));
}

export const DESTINATION_RULE = "must not be a link-local, multicast or unspecified address";

export const PemCertificates = z.string().max(20_000).regex(
  /^\s*(-----BEGIN CERTIFICATE-----[\w\s+/=]+-----END CERTIFICATE-----\s*)+$/,
  "must be PEM certificates",
);

export const ServerPassword = SingleLine.min(1, "must not be empty").max(1_024)
  .refine((text) => text !== MASK, "is the mask; leave it out");
