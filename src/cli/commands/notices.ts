import { type Command, Option } from "commander";
import type { ChannelView, NewChannelView, NoticeView } from "../../adapters/http/schemas.ts";
import { readPem } from "../../adapters/system/text-file.ts";
import { NoticeKind, Severity, SmtpSecurity } from "../../domain/notices/model.ts";
import { path, type Query } from "../api-client.ts";
import { secretFrom } from "../ask-secret.ts";
import { commaList, orNull, wholeNumber } from "../flags.ts";
import { type Columns, fields, table } from "../output.ts";
import { asTable, type Remote, remote, someChange } from "../remote.ts";

const COLUMNS: Columns<NoticeView> = {
  ID: (notice) => notice.id,
  OPENED: (notice) => notice.openedAt,
  SEVERITY: (notice) => notice.severity,
  KIND: (notice) => notice.kind,
  ABOUT: ({ serial, node, name }) =>
    [serial ?? node ?? "controller", name].filter(Boolean).join(" "),
  SEEN: ({ acknowledged: seen }) => seen && [seen.by.id, seen.note].filter(Boolean).join(": "),
  REASON: ({ reason, clearedAt, clearReason }) =>
    clearedAt ? `${reason}. Cleared ${clearedAt}: ${clearReason}` : reason,
};

interface ChannelOptions {
  webhook?: string;
  smtp?: string;
  username?: string;
  password?: string;
  serverCa?: string;
}

function channelFlags(command: Command): Command {
  return command.option("--name <name>")
    .addOption(new Option("--webhook <url>", "post to this URL; - asks for it").conflicts("smtp"))
    .option("--smtp <host>", "or send mail through this server").option(
      "--port <port>",
      "its port",
      wholeNumber,
    )
    .addOption(new Option("--security <kind>", "at first: starttls").choices(SmtpSecurity.options))
    .option("--username <name>", "or none").option("--password <password>", "- asks for it")
    .option("--from <address>").option("--to <addresses>", "with commas", commaList)
    .option("--server-ca <file>", "the receiver's CA, if it is a private one; or none")
    .addOption(new Option("--min-severity <level>", "at first: warning").choices(Severity.options));
}

async function channelBody(
  { webhook, smtp, username, password, serverCa, ...rest }: ChannelOptions,
): Promise<object> {
  return {
    ...rest,
    url: await secretFrom(webhook, "Webhook URL"),
    host: smtp,
    username: orNull(username, "none"),
    password: await secretFrom(password, "SMTP password"),
    ca: serverCa === "none" ? null : serverCa && readPem(serverCa, "CERTIFICATE"),
  };
}

function addChannelCommands(group: Command): void {
  const forOne = (name: string, help: string): Command =>
    group.command(name).description(help).argument("<channel>", "its name or id");
  const routeOf = async ({ api, args }: Remote<unknown>): Promise<string> =>
    `/notice-channels/${await api.idOf("/notice-channels", "channel", args[0])}`;

  remote(
    group.command("list").description("list them, and how delivery is going"),
    ({ api }) => api.list<ChannelView>("/notice-channels"),
    asTable<ChannelView>({
      NAME: (channel) => channel.name,
      KIND: (channel) => channel.kind,
      TARGET: (channel) => channel.target,
      "MIN SEVERITY": (channel) => channel.minSeverity,
      DELIVERED: (channel) => channel.deliveredAt,
      FAILING: ({ failure, warning }) =>
        failure ? `since ${failure.since}: ${failure.error}` : warning,
    }),
  );
  remote(
    channelFlags(group.command("create").description("create one")),
    async ({ api, options }: Remote<ChannelOptions>) => {
      if (!options.webhook && !options.smtp) throw new Error("Give --smtp or --webhook");
      const kind = options.webhook ? "webhook" : "smtp";
      return api.send<NewChannelView>("POST", "/notice-channels", {
        kind,
        ...await channelBody(options),
      });
    },
    (channel) =>
      fields(channel) +
      (channel.signingSecret ? "\n\nKeep the signing secret: it is shown only now." : ""),
  );
  remote(
    channelFlags(forOne("update", "change one")),
    async (call: Remote<ChannelOptions>) =>
      call.api.send("PATCH", await routeOf(call), someChange(await channelBody(call.options))),
  );
  remote(
    forOne("test", "send a test message"),
    async (call) => call.api.send("POST", `${await routeOf(call)}/test`),
    () => "Delivered.",
  );
  remote(
    forOne("delete", "delete one"),
    async (call) => call.api.send("DELETE", await routeOf(call)),
    () => "Deleted.",
  );
}

export function addNoticeCommands(program: Command): void {
  const group = program.command("notice").description("see what is wrong, and where that is sent");
  remote(
    group.command("list").description("list the open notices")
      .option("--cleared", "the cleared ones instead, newest first").option("--ap <mac>")
      .addOption(new Option("--kind <kind>").choices(NoticeKind.options))
      .addOption(new Option("--severity <level>").choices(Severity.options))
      .option(
        "--limit <count>",
        "how many (default: all that are open, or 50 cleared)",
        wholeNumber,
      ),
    ({ api, options: { cleared, ap, limit, ...query } }: Remote<Query & { limit?: number }>) =>
      api.list<NoticeView>(
        "/notices",
        { ...query, serial: ap, status: cleared ? "cleared" : "open" },
        limit ?? (cleared ? 50 : Infinity),
      ),
    asTable(COLUMNS),
  );
  remote(
    group.command("ack").description("say that you have seen one").argument("<id>").option(
      "--note <text>",
    ),
    ({ api, args, options }) =>
      api.send<NoticeView>("POST", path`/notices/${args[0]}/acknowledge`, options),
    (notice) => table([notice], COLUMNS),
  );
  addChannelCommands(group.command("channel").description("send notices by e-mail or webhook"));
}
