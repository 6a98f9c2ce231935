import { z } from "zod";
import type { EventOf } from "../shared/event.ts";
import { Sealed } from "../shared/secret.ts";

export const AuditKey = z.object({
  /** Ed25519, in PEM. */
  publicKey: z.string(),
  privateKey: Sealed,
});
export type AuditKey = z.infer<typeof AuditKey>;

/** Vouches for the events numbered `first` to `last`, counting from 1. */
export const Checkpoint = z.object({
  first: z.int(),
  last: z.int(),
  /** The chain's hash before them, and after them. */
  previous: z.string(),
  head: z.string(),
  /** One for each event. The hashes prove a fault; these say where it is. */
  marks: z.array(z.string()),
  signedAt: z.iso.datetime(),
  signature: z.string(),
});
export type Checkpoint = z.infer<typeof Checkpoint>;

export const auditEvents = {
  AuditKeyCreated: AuditKey,
  CheckpointSigned: Checkpoint,
  /** Whatever was recorded after the backup was taken is gone. */
  LogRestored: z.object({ backupTakenAt: z.iso.datetime() }),
};

export type AuditEvent = EventOf<typeof auditEvents>;
