import type { JSX } from "preact";
import { urlOf } from "../../api.ts";
import { localTime } from "../../format.ts";
import type { Field } from "../../forms/fields.ts";
import { useApi } from "../../live.ts";
import { here } from "../../router.ts";
import type { FeedStatus, SettingsView } from "../../types.ts";
import { Filter } from "../../widgets/filters.tsx";
import { Card, Facts, Page, Ready } from "../../widgets/layout.tsx";
import { Code, Copyable, Status } from "../../widgets/values.tsx";
import { Group } from "./settings.tsx";

const limit = { kind: "number", nullable: true, placeholder: "No limit", span: "third" } as const;
const FIELDS: Field[] = [
  { name: "feed.publish", label: "Publish to JetStream", kind: "toggle" },
  { ...limit, name: "feed.maxAgeDays", label: "Days kept" },
  { ...limit, name: "feed.maxMegabytes", label: "MiB kept" },
  { name: "feed.replicas", label: "Replicas", kind: "number", span: "third" },
];

function Publishing(): JSX.Element {
  return (
    <Card title="JetStream">
      <Ready loaded={useApi<FeedStatus>(["network", "nodes", "time"], "GET /feed/status")}>
        {({ state, reason, node, published, lastEventTime }) => (
          <Facts
            of={{
              State: <Status of={state} tone={state === "failing" ? "bad" : undefined} />,
              Reason: reason ?? false,
              Subjects: <span class="mono">airledger.events.&gt;</span>,
              Node: node ?? false,
              "Published since it started": published?.toLocaleString() ?? false,
              "Last event": lastEventTime ? localTime(lastEventTime) : false,
            }}
          />
        )}
      </Ready>
    </Card>
  );
}

function Schemas(): JSX.Element {
  const { type = "WlanChanged" } = here().query;
  const document = useApi<{ components: { messages: object } }>([], "GET /asyncapi.json").value;
  const types = [...new Set([type, ...Object.keys(document?.components.messages ?? {})])];
  const actions = (
    <>
      <Filter name="type" label="Event type" options={types.map((name) => [name, name])} />
      <a class="button" href={urlOf("GET /asyncapi.json")} download>AsyncAPI document</a>
    </>
  );
  return (
    <Card title="Event shapes" actions={actions}>
      <Ready loaded={useApi([], "GET /event-schemas/{type}", { type })}>
        {(schema) => <Code>{JSON.stringify(schema, null, 2)}</Code>}
      </Ready>
    </Card>
  );
}

export function Feed(): JSX.Element {
  const url = location.origin + urlOf("GET /feed");
  return (
    <Page title="Event feed" about="Every event as a CloudEvent, for other programs.">
      <div class="columns">
        <Publishing />
        <Ready loaded={useApi<SettingsView>(["network"], "GET /settings")}>
          {(settings) => <Group title="Limits" fields={FIELDS} settings={settings} />}
        </Ready>
      </div>
      <Card title="Without NATS">
        <Copyable label="command" text={`curl -N -H "Authorization: Bearer $TOKEN" ${url}`} />
      </Card>
      <Schemas />
    </Page>
  );
}
