import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { urlOf } from "../../api.ts";
import { words } from "../../format.ts";
import { useApi } from "../../live.ts";
import { here } from "../../router.ts";
import { Search } from "../../widgets/filters.tsx";
import { Card, Empty, Page, Ready } from "../../widgets/layout.tsx";
import { Code } from "../../widgets/values.tsx";

interface Schema {
  $ref?: string;
  type?: string | string[];
  enum?: unknown[];
  description?: string;
  properties?: Record<string, Schema>;
  required?: string[];
  items?: Schema;
  anyOf?: Schema[];
  oneOf?: Schema[];
  allOf?: Schema[];
}

type Content = { content?: Record<string, { schema: Schema }> };

interface Operation {
  summary: string;
  tags: string[];
  "x-role": string;
  parameters?: { name: string; required: boolean; schema: Schema }[];
  requestBody?: Content;
  responses: Record<string, Content>;
}

interface OpenApi {
  paths: Record<string, Record<string, Operation>>;
  components: { schemas: Record<string, Schema> };
}

const MAX_DEPTH = 5;

/** A schema as TypeScript would write it. */
function outline(schema: Schema, named: Record<string, Schema>, depth = 0): string {
  const { $ref, type = "any", properties, required = [], items } = schema;
  const inner = (one: Schema) => outline(one, named, depth);
  const indent = "  ".repeat(depth);
  const parts = schema.anyOf ?? schema.oneOf ?? schema.allOf;
  if ($ref) return inner(named[$ref.split("/").at(-1)!]!);
  if (parts) return parts.map(inner).join(schema.allOf ? " & " : " | ");
  if (schema.enum) return schema.enum.map((value) => JSON.stringify(value)).join(" | ");
  if (items) return `Array<${inner(items)}>`;
  if (!properties || depth === MAX_DEPTH) return [type].flat().join(" | ");
  const lines = Object.entries(properties).map(([name, one]) =>
    `${indent}  ${name}${required.includes(name) ? "" : "?"}: ${outline(one, named, depth + 1)}${
      one.description ? `  // ${one.description}` : ""
    }\n`
  );
  return `{\n${lines.join("")}${indent}}${type.includes("null") ? " | null" : ""}`;
}

function describe(
  { parameters = [], requestBody, responses, ...operation }: Operation,
  named: Record<string, Schema>,
): string {
  const content = (title: string, { content = {} }: Content = {}): string[] =>
    Object.entries(content).map(([type, { schema }]) =>
      `${title}, ${type}: ${outline(schema, named)}`
    );
  const properties = Object.fromEntries(parameters.map(({ name, schema }) => [name, schema]));
  const required = parameters.filter(({ required }) => required).map(({ name }) => name);
  return [
    `Role: ${operation["x-role"]}`,
    ...parameters.length > 0 ? [`Parameters: ${outline({ properties, required }, named)}`] : [],
    ...content("Body", requestBody),
    ...Object.entries(responses).flatMap(([status, response]) =>
      status === "default"
        ? []
        : response.content
        ? content(status, response)
        : `${status}, with no body`
    ),
  ].join("\n\n");
}

function Entry(
  { route, operation, named }: {
    route: string;
    operation: Operation;
    named: Record<string, Schema>;
  },
): JSX.Element {
  const [open, setOpen] = useState(false);
  return (
    <details class="operation" onToggle={({ currentTarget }) => setOpen(currentTarget.open)}>
      <summary>
        <span class="mono">{route}</span> <span class="muted">{operation.summary}</span>
      </summary>
      {open && <Code>{describe(operation, named)}</Code>}
    </details>
  );
}

export function ApiReference(): JSX.Element {
  const search = here().query.search?.toLowerCase() ?? "";
  return (
    <Page
      title="API reference"
      about={
        <>
          Routes are under /api/v1. Send a <a href="#/accounts">token</a> as{" "}
          <span class="mono">Authorization: Bearer</span>.
        </>
      }
      actions={<a class="button" href={urlOf("GET /openapi.json")} download>OpenAPI document</a>}
    >
      <div class="toolbar">
        <Search label="Route or purpose" />
      </div>
      <Ready loaded={useApi<OpenApi>([], "GET /openapi.json")}>
        {({ paths, components }) => {
          const entries = Object.entries(paths)
            .flatMap(([path, methods]) =>
              Object.entries(methods).map(([method, operation]) => ({
                route: `${method.toUpperCase()} ${path}`,
                operation,
              }))
            )
            .filter(({ route, operation }) =>
              `${route} ${operation.summary}`.toLowerCase().includes(search)
            );
          if (entries.length === 0) {
            return (
              <Card>
                <Empty>No route matches.</Empty>
              </Card>
            );
          }
          return [...Map.groupBy(entries, ({ operation }) => operation.tags[0]!)].map((
            [tag, some],
          ) => (
            <Card key={tag} title={words(tag)}>
              <div>
                {some.map((entry) => (
                  <Entry key={entry.route} {...entry} named={components.schemas} />
                ))}
              </div>
            </Card>
          ));
        }}
      </Ready>
    </Page>
  );
}
