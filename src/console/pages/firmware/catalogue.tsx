import type { JSX } from "preact";
import { bytes, localDate } from "../../format.ts";
import { Action } from "../../forms/action.tsx";
import { useApi, useList } from "../../live.ts";
import { here, setQuery } from "../../router.ts";
import type { ReleaseView, SettingsView } from "../../types.ts";
import { Filter } from "../../widgets/filters.tsx";
import { Card, Empty } from "../../widgets/layout.tsx";
import { LoadedTable } from "../../widgets/table.tsx";
import { Status, Two } from "../../widgets/values.tsx";
import { Fetches } from "./library.tsx";

function Releases(): JSX.Element {
  const { train, model, builds } = here().query;
  const loaded = useList<ReleaseView>(["firmware"], "GET /firmware-catalogue", {
    featureBuilds: builds,
  });
  const all = loaded.value?.toSorted((a, b) => (b.date ?? "").localeCompare(a.date ?? ""));
  const each = (field: "train" | "compatibility") =>
    [...new Set(all?.map((one) => one[field]))].sort().map((value) => [value, value] as const);
  const value = all?.filter((one) =>
    (!train || one.train === train) && (!model || one.compatibility === model)
  );
  return (
    <>
      <div class="toolbar">
        <Filter name="train" label="Train" any="Any train" options={each("train")} />
        <Filter name="model" label="Model" any="Any model" options={each("compatibility")} />
        <Filter
          name="builds"
          label="Builds"
          any="Releases only"
          options={[["true", "Feature builds too"]]}
        />
      </div>
      <Fetches />
      <Card>
        <LoadedTable
          loaded={{ ...loaded, value }}
          empty="The catalogue has no such image."
          columns={{
            Version: ({ version, image }) => <Two under={image}>{version ?? "Unknown"}</Two>,
            Model: ({ compatibility }) => compatibility,
            Built: ({ date }) => date && localDate(date),
            Size: (release) => bytes(release.bytes),
            Actions: ({ image, url, firmwareId }) => (
              <>
                {/^https?:/.test(url) && (
                  <a class="button" href={url} rel="noreferrer">To this computer</a>
                )}
                {firmwareId ? <Status of="done" label="In the library" /> : (
                  <Action
                    label="Acquire"
                    route="POST /firmware-catalogue/acquire"
                    body={{ image }}
                  />
                )}
              </>
            ),
          }}
        />
      </Card>
    </>
  );
}

/** The catalogue is on the internet, so it is read only when somebody asks. */
export function Catalogue(): JSX.Element {
  const url = useApi<SettingsView>(["network"], "GET /settings").value?.firmwareCatalogueUrl;
  if (here().query.read) return <Releases />;
  return (
    <Card>
      <Empty>
        <p>
          The controller reads the list of releases from <span class="mono">{url}</span>
        </p>
        <button type="button" class="primary" onClick={() => setQuery({ read: "yes" })}>
          Read the catalogue
        </button>
      </Empty>
    </Card>
  );
}
