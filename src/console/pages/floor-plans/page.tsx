import type { JSX } from "preact";
import { call } from "../../api.ts";
import { Action } from "../../forms/action.tsx";
import type { Field } from "../../forms/fields.ts";
import { useList } from "../../live.ts";
import { go } from "../../router.ts";
import type { FloorPlanView } from "../../types.ts";
import { Card, Empty, Page, Ready, Tabs } from "../../widgets/layout.tsx";
import { Menu } from "../../widgets/menu.tsx";
import { Plan } from "./plan.tsx";

const NAME: Field = { name: "name", label: "Name", required: true };

function UploadImage({ id }: { id: string }): JSX.Element {
  const route = "PUT /floor-plans/{id}/image";
  return (
    <Action
      label="Upload an image"
      verb="Upload"
      route={route}
      fields={[{
        name: "file",
        label: "Image",
        kind: "file",
        required: true,
        hint: "Up to 10 MiB.",
      }]}
      send={({ body, onProgress }) => call(route, { id }, body.file as File, { onProgress })}
    />
  );
}

function Changes({ plan }: { plan: FloorPlanView }): JSX.Element {
  const params = { id: plan.id };
  return (
    <Menu label="This plan">
      <Action
        label="Name and scale"
        verb="Save"
        route="PATCH /floor-plans/{id}"
        params={params}
        edits
        values={plan}
        fields={[NAME, { name: "metersPerPixel", label: "Metres for each pixel", kind: "number" }]}
      />
      {plan.image && <UploadImage id={plan.id} />}
      <Action
        label="Delete"
        route="DELETE /floor-plans/{id}"
        params={params}
        confirm={plan.name}
        done={() => go("floor-plans")}
      />
    </Menu>
  );
}

function content(plan: FloorPlanView): JSX.Element {
  return plan.image ? <Plan plan={plan} /> : (
    <Card>
      <Empty>
        <p>This plan needs a drawing of the floor.</p>
        <UploadImage id={plan.id} />
      </Empty>
    </Card>
  );
}

export function FloorPlans({ id }: { id?: string }): JSX.Element {
  const loaded = useList<FloorPlanView>(["floorplans", "network"], "GET /floor-plans");
  const plans =
    loaded.value?.toSorted((a, b) => a.name.localeCompare(b.name, undefined, { numeric: true })) ??
      [];
  const current = id ? plans.find((plan) => plan.id === id) : plans[0];
  return (
    <Page
      title="Floor plans"
      actions={
        <>
          {current && <Changes plan={current} />}
          <Action<FloorPlanView>
            label="New floor plan"
            verb="Create"
            tone="primary"
            route="POST /floor-plans"
            fields={[NAME]}
            done={({ id }) => go("floor-plans", id)}
          />
        </>
      }
    >
      <Ready loaded={loaded}>
        {() =>
          current
            ? (
              <Tabs
                base={["floor-plans"]}
                current={current.id}
                tabs={plans.map((plan) => [plan.id, plan.name, () => content(plan)])}
              />
            )
            : (
              <Card>
                <Empty>
                  {id
                    ? (
                      <>
                        There is no such plan. <a href="#/floor-plans">See the others</a>
                      </>
                    )
                    : "No floor plans yet. Create one, upload its drawing, and drag the APs into place."}
                </Empty>
              </Card>
            )}
      </Ready>
    </Page>
  );
}
