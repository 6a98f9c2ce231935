import type { JSX } from "preact";
import { call, urlOf } from "../../api.ts";
import { bytes, words } from "../../format.ts";
import { Action } from "../../forms/action.tsx";
import type { Field } from "../../forms/fields.ts";
import type { Submission } from "../../forms/form.tsx";
import { useApi, useList } from "../../live.ts";
import type { FetchView, FirmwareView, Page } from "../../types.ts";
import { Card } from "../../widgets/layout.tsx";
import { LoadedTable, Table } from "../../widgets/table.tsx";
import { Progress, Status, Two, When } from "../../widgets/values.tsx";

const CLAIMS: Field[] = [
  { name: "compatibility", label: "Model", span: "half", placeholder: "Read from the image" },
  { name: "version", label: "Version", span: "half", placeholder: "Read from the image" },
  {
    name: "sha256",
    label: "SHA-256",
    hint: "Optional. The image is refused unless it has this hash.",
  },
];

function upload({ body: { file, ...claims }, onProgress }: Submission): Promise<unknown> {
  const form = new FormData();
  for (const [name, value] of Object.entries({ ...claims, file })) {
    form.append(name, value as string | File);
  }
  return call("POST /firmware", {}, form, { onProgress });
}

export function Fetches(): JSX.Element | null {
  const fetches =
    useApi<Page<FetchView>>(["firmware"], "GET /firmware-fetches", { limit: 5 }).value?.items ?? [];
  if (fetches.length === 0) return null;
  return (
    <Card title="Recent downloads">
      <Table
        rows={fetches}
        empty=""
        columns={{
          File: ({ fileName, origin }) => <Two under={origin}>{fileName}</Two>,
          Status: (fetch) =>
            fetch.status === "running"
              ? (
                <Progress
                  label="Downloaded"
                  done={fetch.totalBytes ? fetch.bytes : undefined}
                  of={fetch.totalBytes ?? 1}
                />
              )
              : (
                <Two under={fetch.reason}>
                  <Status of={fetch.status} />
                </Two>
              ),
          Started: ({ startedAt }) => <When time={startedAt} />,
          Actions: ({ id, status }) =>
            status === "running" && (
              <Action label="Stop" route="POST /firmware-fetches/{id}/cancel" params={{ id }} />
            ),
        }}
      />
    </Card>
  );
}

export function Library(): JSX.Element {
  return (
    <>
      <Card
        title="Images"
        actions={
          <>
            <Action
              label="Fetch from a URL"
              verb="Fetch"
              route="POST /firmware-fetches"
              fields={[{ name: "url", label: "URL", required: true }, ...CLAIMS]}
            />
            <Action
              label="Upload"
              tone="primary"
              route="POST /firmware"
              fields={[{ name: "file", label: "Image", kind: "file", required: true }, ...CLAIMS]}
              send={upload}
            />
          </>
        }
      >
        <LoadedTable
          loaded={useList<FirmwareView>(["firmware"], "GET /firmware")}
          empty={
            <>
              No images yet. Upload one, or take one from the{" "}
              <a href="#/firmware/catalogue">catalogue</a>.
            </>
          }
          columns={{
            Version: ({ version, versionSource }) => (
              <Two under={versionSource && `From: ${words(versionSource).toLowerCase()}`}>
                {version ?? "Unknown"}
              </Two>
            ),
            Model: ({ compatibilities }) => compatibilities.join(", "),
            File: (image) => (
              <Two
                under={
                  <span title={image.sha256}>
                    {bytes(image.bytes)}, SHA-256 {image.sha256.slice(0, 12)}…
                  </span>
                }
              >
                <a href={urlOf("GET /firmware/{id}/file", { id: image.id })} download>
                  {image.fileName}
                </a>
              </Two>
            ),
            Added: ({ addedAt }) => <When time={addedAt} />,
            Actions: ({ id, version, versionSource, fileName }) => (
              <>
                {versionSource !== "root-filesystem" && (
                  <Action
                    label="State its version"
                    route="PATCH /firmware/{id}"
                    params={{ id }}
                    values={{ version }}
                    fields={[{ name: "version", label: "Version", required: true }]}
                  />
                )}
                <Action
                  label="Delete"
                  route="DELETE /firmware/{id}"
                  params={{ id }}
                  confirm={version ?? fileName}
                />
              </>
            ),
          }}
        />
      </Card>
      <Fetches />
    </>
  );
}
