// Reads the lease files of dnsmasq, Kea and ISC dhcpd.
import { parse } from "csv-parse/sync";
import type { KnownHost } from "../../app/ports/lan.ts";
import { isAddress } from "../../domain/shared/addresses.ts";
import { Refusal } from "../../domain/shared/errors.ts";
import { toSerial } from "../../domain/shared/serial.ts";
import { decodeText } from "../system/decode-text.ts";

export const MAX_LEASE_FILE_BYTES = 16 * 1024 * 1024;

interface Lease {
  address: string;
  mac: string;
  /** In milliseconds. Infinity for ever, and 0 if it was given back. */
  ends: number;
}

function unreadable(line: number, kind: string): Refusal {
  return new Refusal("invalid", `Line ${line} is not a lease as ${kind} writes it`);
}

/** Expiry, MAC, address, name and client id. IPv6 leases follow a `duid` line and have no MAC. */
function dnsmasqLeases(lines: string[]): Lease[] {
  return lines.flatMap((line, index) => {
    if (!line || /^(#|duid |vendorclass |agent-info )/.test(line)) return [];
    const [expiry = "", mac = "", address = ""] = line.split(/\s+/);
    if (!/^\d+$/.test(expiry) || !isAddress(address)) {
      throw unreadable(index + 1, "dnsmasq, Kea or ISC dhcpd");
    }
    // On a router with no clock it writes the lease's length instead.
    return { address, mac, ends: Number(expiry) < 1e9 ? Infinity : Number(expiry) * 1000 };
  });
}

function keaLeases(lines: string[]): Lease[] {
  const rows: string[][] = parse(lines.join("\n"), {
    delimiter: /[,;\t]/.exec(lines.find(Boolean)!)![0],
    relax_column_count: true,
    relax_quotes: true,
    skip_records_with_error: true,
    quote: lines.find(Boolean)!.startsWith('"'),
  });
  const header = (rows.find(([first]) => first) ?? []).map((name) => name.trim().toLowerCase());
  const columns = ["address", "hwaddr", "expire", "valid_lifetime", "state"]
    .map((name) => header.indexOf(name));
  if (columns.slice(0, 3).includes(-1)) {
    throw new Refusal("invalid", "A Kea lease file has the columns address, hwaddr and expire");
  }
  return rows.flatMap((row, index) => {
    const [address = "", mac = "", expire = "", lifetime, state = "0"] = columns
      .map((column) => row[column]?.trim());
    // Kea keeps several files, each with a header, and people join them.
    if (!address || address.toLowerCase() === "address") return [];
    if (!isAddress(address) || ![expire, state].every((field) => /^\d+$/.test(field))) {
      throw unreadable(index + 1, "Kea");
    }
    return { address, mac, ends: lifetime === "0" || state !== "0" ? 0 : Number(expire) * 1000 };
  });
}

function iscEnd([form, ...rest]: string[]): number {
  if (form === "never") return Infinity;
  if (form === "epoch") return Number(rest[0]) * 1000;
  return Date.parse(`${rest[0]?.replaceAll("/", "-")}T${rest[1]}Z`);
}

/** One statement to a line, as dhcpd writes them, so a client's own text cannot pass for one. */
function iscLeases(lines: string[]): Lease[] {
  const leases: Lease[] = [];
  let open: Lease & { active: boolean } | undefined;
  lines.forEach((line, index) => {
    const [word, ...rest] = line.split(";", 1)[0]!.split(/\s+/);
    if (word === "lease") {
      if (!isAddress(rest[0] ?? "")) throw unreadable(index + 1, "ISC dhcpd");
      open = { address: rest[0]!, mac: "", ends: Infinity, active: true };
    } else if (open && word === "hardware") open.mac = rest[1] ?? "";
    else if (open && word === "binding") open.active = rest[1] === "active";
    else if (open && word === "ends") {
      open.ends = iscEnd(rest);
      if (Number.isNaN(open.ends)) throw unreadable(index + 1, "ISC dhcpd");
    } else if (open && word === "}") {
      leases.push({ ...open, ends: open.active ? open.ends : 0 });
      open = undefined;
    }
  });
  return leases;
}

/** Clients' own names come in any encoding, and are not used. */
function textOf(content: Uint8Array): string {
  const isUtf16 = (content[0] ?? 0) >= 0xfe;
  return isUtf16 ? decodeText(content, "The lease file") : new TextDecoder().decode(content);
}

/** The leases that hold now. In all three formats a later entry for an address replaces the rest. */
export function readLeases(content: Uint8Array, now: number): KnownHost[] {
  const lines = textOf(content).split(/\r\n|\r|\n/).map((line) => line.trim());
  const isIsc = lines.some((line) =>
    /^(lease \S+ \{|authoring-byte-order |server-duid )/.test(line)
  );
  const isKea = /^(?=.*[,;\t]).*\baddress\b/i.test(lines.find(Boolean)?.slice(0, 1_000) ?? "") &&
    !isIsc;
  const leases = (isKea ? keaLeases : isIsc ? iscLeases : dnsmasqLeases)(lines);
  return [...new Map(leases.map((lease) => [lease.address, lease])).values()]
    .flatMap(({ address, mac, ends }) =>
      ends > now && toSerial(mac) ? { address, mac: toSerial(mac)! } : []
    );
}
