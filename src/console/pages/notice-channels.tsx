import type { JSX } from "preact";
import { Action } from "../forms/action.tsx";
import type { Field } from "../forms/fields.ts";
import { useList } from "../live.ts";
import type { ChannelView, NewChannelView } from "../types.ts";
import { Card } from "../widgets/layout.tsx";
import { LoadedTable } from "../widgets/table.tsx";
import { Copyable, Status, Two, When } from "../widgets/values.tsx";

function fieldsOf(kind: ChannelView["kind"], isNew: boolean): Field[] {
  const kept = isNew ? undefined : "Leave empty to keep it.";
  const own: Field[] = kind === "webhook"
    ? [{ name: "url", label: "URL", required: isNew, hint: kept }]
    : [
      { name: "host", label: "Mail server", required: true, span: "third" },
      { name: "port", label: "Port", kind: "number", required: !isNew, span: "third" },
      {
        name: "security",
        label: "Security",
        kind: "select",
        span: "third",
        options: [["starttls", "STARTTLS"], ["tls", "TLS"], ["none", "None"]],
      },
      { name: "username", label: "User", nullable: true, span: "half" },
      { name: "password", label: "Password", kind: "password", hint: kept, span: "half" },
      { name: "from", label: "From", required: true, span: "half" },
      { name: "to", label: "To", kind: "list", required: true, span: "half" },
    ];
  return [
    { name: "name", label: "Name", required: true, span: "half" },
    {
      name: "minSeverity",
      label: "Sends",
      kind: "select",
      span: "half",
      options: [["warning", "Every notice"], ["critical", "Critical ones"]],
    },
    ...own,
    {
      name: "ca",
      label: "Its CA, in PEM",
      kind: "area",
      hint: "Only for a server with a private CA.",
    },
  ];
}

function showSecret({ signingSecret }: NewChannelView): JSX.Element | void {
  if (!signingSecret) return;
  return (
    <>
      <p>Each delivery is signed with this secret. It is shown only now.</p>
      <Copyable label="the secret" text={signingSecret} />
    </>
  );
}

export function Channels(): JSX.Element {
  const add = (kind: ChannelView["kind"], label: string) => (
    <Action
      label={label}
      route="POST /notice-channels"
      body={{ kind }}
      fields={fieldsOf(kind, true)}
      done={showSecret}
    />
  );
  return (
    <Card
      title="Channels"
      actions={<>{add("webhook", "Add a webhook")}{add("smtp", "Add mail")}</>}
    >
      <LoadedTable
        loaded={useList<ChannelView>(["notices"], "GET /notice-channels")}
        empty="Notices show only here. An administrator can add mail or a webhook."
        columns={{
          Name: ({ name, target }) => <Two under={target}>{name}</Two>,
          Sends: ({ minSeverity }) =>
            minSeverity === "critical" ? "Critical notices" : "Every notice",
          "Last delivery": ({ failure, warning, deliveredAt }) => (
            <Two under={failure?.error ?? warning}>
              {failure ? <Status of="failed" /> : <When time={deliveredAt} />}
            </Two>
          ),
          Actions: ({ id, ...channel }) => (
            <>
              <Action
                label="Test"
                route="POST /notice-channels/{id}/test"
                params={{ id }}
                done="The test was delivered"
              />
              <Action
                label="Edit"
                title={`Edit ${channel.name}`}
                verb="Save"
                route="PATCH /notice-channels/{id}"
                params={{ id }}
                edits
                values={channel}
                fields={fieldsOf(channel.kind, false)}
              />
              <Action
                label="Delete"
                route="DELETE /notice-channels/{id}"
                params={{ id }}
                confirm={channel.name}
              />
            </>
          ),
        }}
      />
    </Card>
  );
}
