import { z } from "zod";
import { Actor } from "../shared/event.ts";
import { Sealed } from "../shared/secret.ts";

export const NoticeKind = z.enum([
  "ap-offline",
  "link-flapping",
  "reboot-loop",
  "crash",
  "config-rejected",
  "radio-missing",
  "low-sanity",
  "client-count",
  "channel-utilization",
  "high-throughput",
  "low-mcs",
  "low-snr",
  "node-down",
  "certificate-expiry",
  "certificate-lost",
  "authority-expiry",
  "adoption-failed",
  "upgrade-failed",
  "rollout-halted",
  "agent-failed",
  "client-pings",
  "underlay-pings",
  "radius-unreachable",
  "gateway-offline",
  "vlan-at-risk",
  "gre-mtu",
  "mtu-black-hole",
]);
export type NoticeKind = z.infer<typeof NoticeKind>;

export const Severity = z.enum(["warning", "critical"]);
export type Severity = z.infer<typeof Severity>;

/** At most one is set. Neither: the controller as a whole. */
export const Subject = z.object({ serial: z.string().nullable(), node: z.string().nullable() });
export type Subject = z.infer<typeof Subject>;

/** Something that is wrong. A subject has one notice for each kind and radio at a time. */
export const Condition = z.object({
  kind: NoticeKind,
  radio: z.string().nullable(),
  severity: Severity,
  reason: z.string(),
});
export type Condition = z.infer<typeof Condition>;

export const Notice = z.object({
  id: z.string(),
  ...Subject.shape,
  ...Condition.shape,
  openedAt: z.iso.datetime(),
  acknowledged: z.object({ by: Actor, at: z.iso.datetime(), note: z.string().nullable() })
    .nullable(),
});
export type Notice = z.infer<typeof Notice>;

/** What a look at one subject found. An open notice that it does not name stays as it is. */
export interface Findings {
  raise: Condition[];
  clear: { id: string; reason: string }[];
}

const common = { id: z.string(), name: z.string(), minSeverity: Severity };

export const SmtpSecurity = z.enum(["starttls", "tls", "none"]);

export const SmtpChannel = z.object({
  ...common,
  kind: z.literal("smtp"),
  host: z.string(),
  port: z.int(),
  security: SmtpSecurity,
  /** PEM, for a server whose certificate is from a private CA. */
  ca: z.string().nullable(),
  username: z.string().nullable(),
  password: Sealed.nullable(),
  from: z.string(),
  to: z.array(z.string()),
});

export const WebhookChannel = z.object({
  ...common,
  kind: z.literal("webhook"),
  /** Sealed, since many services put a credential in the path. */
  url: Sealed,
  origin: z.string(),
  ca: z.string().nullable(),
  signingSecret: Sealed,
});

export const Channel = z.discriminatedUnion("kind", [SmtpChannel, WebhookChannel]);
export type Channel = z.infer<typeof Channel>;

export interface Delivery {
  /** The channel has been told of all that lies up to this revision of the stream. */
  through: number;
  deliveredAt: string | null;
  /** Set if some of the recipients did not take the last digest. */
  warning: string | null;
  /** The digest that is being retried. It ends at its own `through`. */
  failure: { through: number; attempts: number; since: string; at: string; error: string } | null;
}
