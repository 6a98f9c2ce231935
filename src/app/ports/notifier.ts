import type { Channel, Notice } from "../../domain/notices/model.ts";

export interface DigestItem extends Notice {
  change: "opened" | "escalated" | "cleared";
  time: string;
  /** The AP's, if it has one. */
  name: string | null;
  clearReason: string | null;
}

/** What happened to notices over a short while, as one message. */
export interface Digest {
  /** The same on every retry. */
  id: string;
  controller: string;
  /** Holds counts and kinds only, never an operator's or an AP's text. */
  summary: string;
  items: DigestItem[];
}

export interface Notifier {
  /** Gives a warning if only some recipients took it. That, or a rejection, is safe to record. */
  send(channel: Channel, digest: Digest): Promise<string | null>;
}
