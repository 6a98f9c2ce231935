import type { AuditRecord } from "../../domain/audit/chain.ts";
import { isRecord, nestsDeeperThan } from "../../domain/shared/json.ts";
import { EXPORT_FORMAT, Manifest } from "./export.ts";
import { isSignedBy } from "./signatures.ts";
import { type Fault, generalFault, type Verdict } from "./verdict.ts";
import { type Trust, Verifier } from "./verifier.ts";

const MAX_DEPTH = 100;

export type ExportLine = { record: AuditRecord } | { manifest: unknown } | { unreadable: string };

function memberCount(json: string): number {
  return json.replace(/"(?:[^"\\]+|\\.)*"|[^:"]+/g, "").length;
}

/** Null for a blank line. Spacing and the order of members are free, as tools change them. */
export function readExportLine(text: string): ExportLine | null {
  if (text.trim() === "") return null;
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch {
    return { unreadable: "is not JSON" };
  }
  if (nestsDeeperThan(value, MAX_DEPTH)) return { unreadable: `nests over ${MAX_DEPTH} deep` };
  const compact = JSON.stringify(value);
  // A reader could be shown the one, while the other is verified.
  if (compact !== text && memberCount(compact) !== memberCount(text)) {
    return { unreadable: "names a member twice" };
  }
  if (!isRecord(value)) return { unreadable: "is not an event" };
  if (Object.keys(value).join() === "manifest") return { manifest: value.manifest };
  const isEvent = typeof value.stream === "string" && Number.isInteger(value.revision) &&
    typeof value.type === "string" && isRecord(value.metadata);
  return isEvent ? { record: value as unknown as AuditRecord } : { unreadable: "is not an event" };
}

function manifestFault(value: unknown, { whole }: Verifier, { publicKey }: Trust): Fault | null {
  const fault = (message: string): Fault => generalFault("manifest", message);
  if (value === undefined) return fault("The manifest is missing: the export was cut short");
  const { data: manifest } = Manifest.safeParse(value);
  if (!manifest || !isSignedBy("manifest", manifest, publicKey)) {
    return fault("The manifest is not signed by this key: it was altered");
  }
  const { events, checkpoints, head } = manifest;
  if (events !== whole.length || checkpoints !== whole.checkpoints) {
    return fault(
      `The manifest counts ${events} events and ${checkpoints} checkpoints, and the export has ` +
        `${whole.length} and ${whole.checkpoints}`,
    );
  }
  return head === whole.head ? null : fault("An event after the last checkpoint was altered");
}

/** `onRecord` gets every event, checkpoints too, before any is known to be good. */
export async function verifyExport(
  lines: AsyncIterable<string>,
  trust: Trust,
  onRecord: (record: AuditRecord) => void = () => {},
): Promise<Verdict & { exportedAt: string | null }> {
  const verifier = new Verifier(trust);
  let [manifest, number]: [unknown, number] = [undefined, 0];
  let damage: Fault | undefined;
  for await (const text of lines) {
    number++;
    const line = readExportLine(text);
    if (!line) continue;
    if (manifest !== undefined || "unreadable" in line) {
      const flaw = "unreadable" in line ? line.unreadable : "follows the manifest";
      const place = verifier.whole.length + 1;
      damage ??= { ...generalFault("altered", `Line ${number} ${flaw}`), number: place };
    } else if ("manifest" in line) manifest = line.manifest;
    else {
      verifier.add(line.record);
      onRecord(line.record);
    }
  }
  const { format, exportedAt = null } = Manifest.safeParse(manifest).data ?? {};
  if (format !== undefined && format > EXPORT_FORMAT) {
    throw new Error(`The export has format ${format}; this release reads up to ${EXPORT_FORMAT}`);
  }
  const verdict = verifier.verdict(damage ?? manifestFault(manifest, verifier, trust));
  // To the chain, an event that cannot be read is one that is not there.
  const fault = damage && damage.number! <= (verdict.fault!.number ?? 0)
    ? { ...verdict.fault!, kind: damage.kind, message: damage.message }
    : verdict.fault;
  // The manifest vouches for what follows the last checkpoint.
  const covered = verdict.intact && { signed: verifier.whole.length, unsigned: 0 };
  return { ...verdict, ...covered, fault, exportedAt };
}
