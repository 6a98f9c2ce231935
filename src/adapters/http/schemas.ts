// What the API returns. The console and the CLI take their types from here.
import { z } from "zod";
import { Account, ApiToken, Role } from "../../domain/accounts/model.ts";
import { EventMetadata } from "../../domain/shared/event.ts";
import { Notice, Severity, SmtpChannel } from "../../domain/notices/model.ts";
import { RefusalRecord } from "../../domain/refusals/events.ts";
import { ETag } from "../../projections/network/etags.ts";
import { ClientSession, Roam } from "../../projections/kpis/client-history.ts";
import { ClientKpis } from "../../projections/kpis/views.ts";
import { AccessPointDiff, Edited } from "../../projections/preview/preview.ts";

export { CommandView } from "../../app/access-point/commands.ts";
export { SyncDiff } from "../../app/network/sync-diff.ts";
export { ScanView } from "../../app/scans/scan-queries.ts";
export { AccessPointView } from "../../projections/access-point/view.ts";
export { ExpectedState } from "../../projections/expected-state/document.ts";
export {
  ProfileView,
  RoomAccountView,
  RoomView,
  SettingsView,
  WlanView,
  ZoneView,
} from "../../projections/network/views.ts";
export { NodeView } from "../../projections/nodes/assignments.ts";

const time = z.iso.datetime();

export const FieldError = z.object({ field: z.string(), message: z.string() });
export type FieldError = z.infer<typeof FieldError>;

export const Problem = z.object({
  type: z.string(),
  title: z.string(),
  status: z.int(),
  detail: z.string(),
  errors: z.array(FieldError).optional(),
}).meta({ id: "Problem" });
export type Problem = z.infer<typeof Problem>;

export const SyncView = z.object({
  enabled: z.boolean(),
  pausedSince: time.nullable(),
  etag: ETag.describe("The whole network's"),
}).meta({ id: "Sync" });
export type SyncView = z.infer<typeof SyncView>;

export const ChangeReport = z.object({
  applied: z.boolean().describe("False for a preview, and when there was nothing to change"),
  etag: ETag.describe(
    "The whole network's. With a preview's, If-Match applies just what it showed",
  ),
  syncEnabled: z.boolean(),
  warnings: z.array(z.string()).describe("What was assumed about a file"),
  edits: z.object({
    created: z.int(),
    updated: z.int(),
    deleted: z.int(),
    items: z.array(Edited).describe("The first 1,000"),
  }),
  accessPoints: z.object({
    total: z.int(),
    items: z.array(AccessPointDiff),
    next: z.string().nullable().describe("A cursor for the same preview"),
  }).describe("The approved APs whose expected state changes"),
}).meta({ id: "ChangeReport" });
export type ChangeReport = z.infer<typeof ChangeReport>;

export const ClientHistory = z.object({
  mac: z.string(),
  latest: ClientKpis.nullable().describe("Null unless it is connected now"),
  sessions: z.array(ClientSession).describe("Newest first"),
  roams: z.array(Roam).describe("Newest first"),
  complete: z.boolean().describe("False if the search did not reach back to `from`"),
}).meta({ id: "ClientHistory" });
export type ClientHistory = z.infer<typeof ClientHistory>;

export const NoticeView = Notice.extend({
  name: z.string().nullable().describe("The AP's"),
  clearedAt: time.nullable(),
  clearReason: z.string().nullable(),
}).meta({ id: "Notice" });
export type NoticeView = z.infer<typeof NoticeView>;

export const ChannelView = z.object({
  id: z.string(),
  name: z.string(),
  kind: z.enum(["smtp", "webhook"]),
  minSeverity: Severity,
  target: z.string().describe("The mail server, or the webhook's origin"),
  ...SmtpChannel.pick({
    host: true,
    port: true,
    security: true,
    username: true,
    from: true,
    to: true,
  })
    .partial().shape,
  deliveredAt: time.nullable(),
  warning: z.string().nullable().describe("Names the addresses that refused the last mail"),
  failure: z.object({ attempts: z.int(), since: time, error: z.string() }).nullable()
    .describe("Set while a digest is being retried"),
}).meta({ id: "NoticeChannel" });
export type ChannelView = z.infer<typeof ChannelView>;

export const NewChannelView = ChannelView
  .extend({ signingSecret: z.string().nullable().describe("A webhook's; shown only now") })
  .meta({ id: "NewNoticeChannel" });
export type NewChannelView = z.infer<typeof NewChannelView>;

export const EnrollmentTokenView = z.object({
  token: z.string().describe("EST takes it as Basic serial:token, once"),
  expiresAt: time,
}).meta({ id: "EnrollmentToken" });
export type EnrollmentTokenView = z.infer<typeof EnrollmentTokenView>;

export const AccountView = Account.omit({ passwordHash: true }).extend({ createdAt: time })
  .meta({ id: "Account" });
export type AccountView = z.infer<typeof AccountView>;

export const CallerView = z.object({ username: z.string().nullable(), role: Role })
  .meta({ id: "Caller" });
export type CallerView = z.infer<typeof CallerView>;

export const SessionView = z.object({
  token: z.string().nullable().describe("A bearer token; null if a cookie was asked for"),
  username: z.string(),
  role: Role,
  expiresAt: time,
}).meta({ id: "Session" });
export type SessionView = z.infer<typeof SessionView>;

export const TokenView = ApiToken.omit({ secretHash: true }).extend({ createdAt: time })
  .meta({ id: "ApiToken" });
export type TokenView = z.infer<typeof TokenView>;

export const NewTokenView = TokenView.extend({ token: z.string().describe("Shown only now") })
  .meta({ id: "NewApiToken" });
export type NewTokenView = z.infer<typeof NewTokenView>;

export const EventView = z.object({
  id: z.string(),
  stream: z.string(),
  revision: z.int(),
  position: z.string().describe("Opaque; later positions sort after earlier ones"),
  type: z.string(),
  ...EventMetadata.shape,
  data: z.record(z.string(), z.unknown())
    .describe("Secrets are masked. An AP's frame is in `frame`, inflated"),
}).meta({ id: "Event" });
export type EventView = z.infer<typeof EventView>;

export const RefusalView = RefusalRecord.extend({ time, type: z.string() }).meta({ id: "Refusal" });
export type RefusalView = z.infer<typeof RefusalView>;

export const SystemView = z.object({
  version: z.string(),
  node: z.string(),
  hostname: z.string(),
  option224: z.string().describe("The value of DHCP option 224"),
  estUrl: z.string(),
  caFingerprint: z.string().describe("SHA-256 of the CA certificate"),
  caNotAfter: time,
}).meta({ id: "System" });
export type SystemView = z.infer<typeof SystemView>;
