import { Ajv } from "ajv";
import addFormats from "ajv-formats";
import { textLines } from "../../src/adapters/files/text-lines.ts";
import { openRequest } from "../../src/adapters/system/http-client.ts";
import { scratch } from "./harness.ts";
import { startNats } from "./nats-server.ts";
import { ADMIN_TOKEN } from "./operator.ts";

export const newAjv = () => addFormats(new Ajv({ strict: false, logger: false }));

export async function startJetStream(owner, ...flags) {
  const store = owner.use(scratch());
  return owner.use(await startNats("-js", "-sd", store.path, ...flags));
}

/** Collects server-sent events. `lastId` is what a browser would resume with. */
export async function followFeed(site, query = "", lastId = undefined) {
  const headers = {
    Authorization: `Bearer ${ADMIN_TOKEN}`,
    ...lastId && { "Last-Event-ID": lastId },
  };
  const response = await openRequest(`${site.url}/api/v1/feed?${query}`, { headers });
  const feed = { events: [], texts: [], lastId, [Symbol.dispose]: () => response.destroy() };
  (async () => {
    let [id, data] = [lastId, []];
    for await (const line of textLines(response, "the feed")) {
      if (line.startsWith("id: ")) id = line.slice(4);
      if (line.startsWith("data: ")) data.push(line.slice(6));
      if (line !== "") continue;
      if (data.length > 0) {
        feed.events.push(JSON.parse(feed.texts[feed.texts.push(data.join("\n")) - 1]));
      }
      [feed.lastId, data] = [id, []];
    }
  })().catch(() => {});
  return feed;
}
