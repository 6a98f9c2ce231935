import type { JSX } from "preact";
import { call } from "../../api.ts";
import { Action } from "../../forms/action.tsx";
import { useList } from "../../live.ts";
import { useImageNames, useNamed } from "../../lookups.ts";
import { go, link } from "../../router.ts";
import type { AssignmentView, FirmwareView } from "../../types.ts";
import { Card } from "../../widgets/layout.tsx";
import { LoadedTable } from "../../widgets/table.tsx";
import { ApLink } from "../../widgets/values.tsx";
import { imageField, paceFields } from "./pace.ts";

const ASSIGN = "PUT /profiles/{profileId}/firmware/{compatibility}";

export function Assignments(): JSX.Element {
  const images = useImageNames();
  const profiles = useNamed("GET /profiles");
  const assign = (
    <Action<AssignmentView>
      label="Assign to a profile"
      verb="Assign"
      tone="primary"
      route={ASSIGN}
      intro="Its APs of the image's model are upgraded in waves, if they are behind."
      fields={[
        { name: "profileId", label: "Profile", kind: "select", options: profiles.options },
        imageField(images),
        { name: "compatibility", label: "Model", placeholder: "The image's first" },
        ...paceFields(),
      ]}
      send={async ({ body: { profileId, compatibility, ...body } }) => {
        const image = await call<FirmwareView>("GET /firmware/{id}", {
          id: body.firmwareId as string,
        });
        return call(ASSIGN, {
          profileId: profileId as string,
          compatibility: compatibility as string ?? image.compatibility,
        }, body);
      }}
      done={({ rolloutId }) => go("firmware", "rollouts", rolloutId)}
    />
  );
  return (
    <Card
      title="Required firmware"
      actions={images.options.length > 0 && profiles.options.length > 0 && assign}
    >
      <LoadedTable
        loaded={useList<AssignmentView>(["firmware"], "GET /firmware-assignments")}
        empty={
          <>
            APs keep the firmware that they have. Assign an image from the{" "}
            <a href="#/firmware/library">library</a> to a profile here, or to one AP on its page.
          </>
        }
        columns={{
          For: ({ serial, profileId, compatibility }) =>
            serial
              ? <ApLink serial={serial} />
              : `${compatibility} in ${profiles.of(profileId) ?? "a profile"}`,
          Image: ({ firmwareId }) => images.of(firmwareId),
          Actions: ({ serial, profileId, compatibility, rolloutId }) => (
            <>
              <a class="button" href={link(["firmware", "rollouts", rolloutId])}>Rollout</a>
              <Action
                label="Remove"
                intro="Its rollout ends. The APs keep what they run."
                route={serial
                  ? "DELETE /access-points/{serial}/firmware"
                  : "DELETE /profiles/{profileId}/firmware/{compatibility}"}
                params={serial ? { serial } : { profileId, compatibility }}
              />
            </>
          ),
        }}
      />
    </Card>
  );
}
