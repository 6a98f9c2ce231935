import { randomBytes } from "node:crypto";
import { isLoopbackHost } from "../../domain/shared/destinations.ts";
import { found, invalid } from "../../domain/shared/errors.ts";
import { patched } from "../../domain/shared/json.ts";
import { type ChannelChanges, type NewChannel } from "../../domain/notices/channel-input.ts";
import type { Channel } from "../../domain/notices/model.ts";
import { NOTICES_STREAM } from "../../domain/streams.ts";
import type { Origin } from "../runtime/origin.ts";
import type { Sealer } from "../ports/sealer.ts";
import { newId } from "../runtime/random.ts";
import type { Services } from "../runtime/services.ts";

const SMTP_PORTS = { starttls: 587, tls: 465, none: 25 };

async function edited(sealer: Sealer, current: Channel, changes: ChannelChanges): Promise<Channel> {
  const foreign = Object.keys(changes).find((field) => !(field in current));
  if (foreign) throw invalid(foreign, `A ${current.kind} channel has no ${foreign}`);
  const { url, password, ...plain } = changes;
  if (current.kind === "webhook") {
    const target = url && { url: await sealer.seal(url), origin: new URL(url).origin };
    return patched(current, { ...plain, ...target });
  }
  const channel = patched(current, {
    ...plain,
    password: password ? await sealer.seal(password) : password as null,
  });
  if (channel.username === null && !password) channel.password = null;
  if ((channel.username === null) !== (channel.password === null)) {
    throw invalid(
      channel.username ? "password" : "username",
      "Give both a username and a password",
    );
  }
  if (channel.password && channel.security === "none" && !isLoopbackHost(channel.host)) {
    throw invalid("security", "The password would cross the network in clear: use starttls or tls");
  }
  if (channel.password && !password && channel.host !== current.host) {
    throw invalid("password", "A password is not sent to another server unless it is given again");
  }
  return channel;
}

/** A webhook's signing secret is given now and never again. */
export async function addChannel(
  { ledger, sealer }: Services,
  input: NewChannel,
  origin: Origin,
): Promise<{ id: string; signingSecret: string | null }> {
  const common = { id: newId(), name: input.name, minSeverity: "warning", ca: null } as const;
  const signingSecret = `whsec_${randomBytes(32).toString("base64")}`;
  const blank: Channel = input.kind === "webhook"
    ? {
      ...common,
      kind: "webhook",
      url: await sealer.seal(""),
      origin: "",
      signingSecret: await sealer.seal(signingSecret),
    }
    : {
      ...common,
      ...input,
      minSeverity: "warning",
      ca: null,
      port: SMTP_PORTS[input.security ?? "starttls"],
      security: "starttls",
      username: null,
      password: null,
    };
  const channel = await edited(sealer, blank, input);
  const through = ledger.models.revisions.get(NOTICES_STREAM) ?? -1;
  await ledger.execute("notices", { type: "AddChannel", channel, through }, origin);
  return { id: channel.id, signingSecret: input.kind === "webhook" ? signingSecret : null };
}

export async function changeChannel(
  { ledger, sealer }: Services,
  id: string,
  changes: ChannelChanges,
  origin: Origin,
): Promise<void> {
  const channel = await edited(
    sealer,
    found(ledger.models.notices.channels, id, "channel"),
    changes,
  );
  await ledger.execute("notices", { type: "ChangeChannel", channel }, origin);
}
