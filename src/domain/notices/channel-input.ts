import { z } from "zod";
import {
  DESTINATION_RULE,
  mayBeCalled,
  PemCertificates,
  ServerPassword,
} from "../shared/destinations.ts";
import { wholeNumber } from "../shared/input-fields.ts";
import { Name, SingleLine } from "../shared/text.ts";
import { Severity, SmtpSecurity } from "./model.ts";

const Mailbox = z.email({ pattern: z.regexes.html5Email, error: "must be one e-mail address" }).max(
  254,
);

const common = {
  name: Name,
  minSeverity: Severity.optional().describe("Defaults to warning, which is every notice"),
  ca: PemCertificates.nullable().optional().describe("To trust in place of the public CAs"),
};

const NewSmtp = z.strictObject({
  ...common,
  kind: z.literal("smtp"),
  host: z.string().regex(
    /^[\w.-]{1,253}$|^[\da-f:]*:[\da-f]*:[\da-f]*$/i,
    "must be a host name or address, with no port",
  )
    .refine(mayBeCalled, DESTINATION_RULE),
  port: wholeNumber(1, 65_535).optional().describe("Defaults to 587, 465 or 25, by `security`"),
  security: SmtpSecurity.optional().describe("Defaults to starttls, which is then required"),
  username: SingleLine.min(1).max(256).nullable().optional(),
  password: ServerPassword.nullable().optional().describe("Never returned"),
  from: Mailbox,
  to: z.array(Mailbox).min(1, "must name at least one address").max(50),
});

const NewWebhook = z.strictObject({
  ...common,
  kind: z.literal("webhook"),
  url: z.url({ protocol: /^https?$/, error: "must be an http or https URL", abort: true }).max(
    2_048,
  )
    .refine((url) => mayBeCalled(new URL(url).hostname), DESTINATION_RULE)
    .describe("Only its origin is returned"),
});

export const NewChannel = z.discriminatedUnion(
  "kind",
  [NewSmtp, NewWebhook],
  "must be smtp or webhook",
);
export type NewChannel = z.infer<typeof NewChannel>;

export const ChannelChanges = z.strictObject({ ...NewSmtp.shape, ...NewWebhook.shape })
  .omit({ kind: true }).partial();
export type ChannelChanges = z.infer<typeof ChannelChanges>;
