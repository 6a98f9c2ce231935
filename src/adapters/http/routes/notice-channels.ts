import { z } from "zod";
import { addChannel, changeChannel } from "../../../app/notices/channels.ts";
import type { Notifier } from "../../../app/ports/notifier.ts";
import { newId } from "../../../app/runtime/random.ts";
import type { Services } from "../../../app/runtime/services.ts";
import { found, messageOf, Refusal } from "../../../domain/shared/errors.ts";
import { ChannelChanges, NewChannel } from "../../../domain/notices/channel-input.ts";
import { clipped } from "../../../domain/shared/text.ts";
import type { Models } from "../../../projections/models/models.ts";
import type { Api } from "../api.ts";
import { pageOf, PageQuery, paginate } from "../paging.ts";
import { ChannelView, NewChannelView } from "../schemas.ts";
import { Id } from "./kpi-query.ts";

const params = z.object({ id: Id });

function channelView({ notices }: Models, id: string): ChannelView {
  const channel = found(notices.channels, id, "channel");
  const target = channel.kind === "smtp" ? `${channel.host}:${channel.port}` : channel.origin;
  return { ...channel, target, ...notices.deliveries.get(id)! };
}

export function addNoticeChannelReadings(api: Api): void {
  api.addReading(
    {
      route: "GET /notice-channels",
      id: "listNoticeChannels",
      summary: "List where notices are sent, and how delivery is going",
      query: PageQuery,
      returns: pageOf(ChannelView),
    },
    ({ query, models }) =>
      paginate(models.notices.channels, query, ({ id }) => channelView(models, id)),
  );

  api.addReading({
    route: "GET /notice-channels/{id}",
    id: "getNoticeChannel",
    summary: "Show a channel",
    params,
    returns: ChannelView,
  }, ({ params, models }) => channelView(models, params.id));
}

export function addNoticeChannelRoutes(
  api: Api,
  services: Services,
  notifier: Notifier,
  controller: string,
): void {
  const { ledger } = services;
  const { channels } = ledger.models.notices;
  const role = "administrator";

  const show = (id: string): ChannelView => channelView(ledger.models, id);

  api.add({
    route: "POST /notice-channels",
    id: "addNoticeChannel",
    summary: "Send notices from now on by e-mail, or to a webhook",
    role,
    body: NewChannel,
    returns: NewChannelView,
    status: 201,
  }, async ({ body, origin }) => {
    const { id, signingSecret } = await addChannel(services, body, origin);
    return { ...show(id), signingSecret };
  });

  api.add({
    route: "PATCH /notice-channels/{id}",
    id: "changeNoticeChannel",
    summary: "Change a channel. What it failed to deliver is tried again at once",
    role,
    params,
    body: ChannelChanges,
    returns: ChannelView,
  }, async ({ params: { id }, body, origin }) => {
    await changeChannel(services, id, body, origin);
    return show(id);
  });

  api.add(
    {
      route: "DELETE /notice-channels/{id}",
      id: "deleteNoticeChannel",
      summary: "Delete a channel",
      role,
      params,
    },
    async ({ params: { id }, origin }) =>
      void await ledger.execute("notices", { type: "DeleteChannel", id }, origin),
  );

  api.add({
    route: "POST /notice-channels/{id}/test",
    id: "testNoticeChannel",
    summary: "Send a message with no notice in it. 409 gives the reason if that fails",
    role,
    params,
  }, async ({ params: { id } }) => {
    const digest = {
      id: newId(),
      controller,
      summary: "A test: notices will arrive here",
      items: [],
    };
    const fault = await notifier.send(found(channels, id, "channel"), digest)
      .catch((error: unknown) => clipped(messageOf(error)));
    if (fault !== null) throw new Refusal("conflict", `The test failed: ${fault}`);
  });
}
