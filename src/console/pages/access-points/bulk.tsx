import type { JSX } from "preact";
import { call, type Route } from "../../api.ts";
import { count } from "../../format.ts";
import { Action } from "../../forms/action.tsx";
import { type Body, perBand } from "../../forms/fields.ts";
import type { Submission } from "../../forms/form.tsx";
import { ChangeSet, type Edit } from "../../forms/reviewed.tsx";
import { type Names, useImageNames } from "../../lookups.ts";
import { go } from "../../router.ts";
import type { RolloutView } from "../../types.ts";
import { Menu } from "../../widgets/menu.tsx";
import { Table } from "../../widgets/table.tsx";
import { ApLink } from "../../widgets/values.tsx";
import { imageField, paceFields } from "../firmware/pace.ts";
import type { Row } from "./rows.ts";

const AT_ONCE = 4;
const UNCHANGED = ["", "Unchanged"] as const;

/** Gives the APs that refused, each with its reason. */
async function onEach(
  rows: Row[],
  route: Route,
  { onProgress }: Submission,
): Promise<[Row, string][]> {
  const queue = rows.entries();
  const refused = [] as [Row, string][];
  await Promise.all(Array.from({ length: AT_ONCE }, async () => {
    for (const [index, row] of queue) {
      await call(route, { serial: row.serial }).catch(({ message }: Error) =>
        refused.push([row, message])
      );
      onProgress(index / rows.length);
    }
  }));
  return refused;
}

export function BulkActions(
  { rows, profiles, rooms, onDone }: { rows: Row[]; profiles: Names; rooms: Names; onDone(): void },
): JSX.Element {
  const them = count(rows.length, "AP");
  const images = useImageNames();
  const pending = rows.filter(({ approval }) => approval === "pending");
  const edits = (action: Edit["action"], fields?: Body, some = rows): Edit[] =>
    some.map(({ serial }) => ({ action, kind: "access-point", id: serial, fields }));
  const command = (label: string, route: Route, intro: string, confirm?: string) => (
    <Action
      {...{ label, route, intro, confirm }}
      title={`${label}: ${them}`}
      send={(submission) => onEach(rows, route, submission)}
      done={(refused) =>
        refused.length === 0 ? `Ordered for ${them}` : (
          <>
            <p>Ordered for {rows.length - refused.length} of {them}.</p>
            <Table
              rows={refused}
              empty=""
              columns={{
                "Access point": ([row]) => <ApLink {...row} />,
                Reason: ([, reason]) => reason,
              }}
            />
          </>
        )}
    />
  );
  return (
    <div class="buttons selection">
      <strong>{rows.length.toLocaleString()} selected</strong>
      {pending.length > 0 && (
        <ChangeSet
          label="Approve"
          tone="primary"
          title={`Approve ${count(pending.length, "AP")}`}
          intro="They get their profile's configuration. Those that a scan found are adopted."
          changes={() => edits("approve", undefined, pending)}
        />
      )}
      <ChangeSet
        label="Assign"
        title={`Assign ${them}`}
        fields={[
          {
            name: "profileId",
            label: "Profile",
            kind: "select",
            options: [UNCHANGED, ...profiles.options],
          },
          {
            name: "roomId",
            label: "Room",
            kind: "select",
            options: [UNCHANGED, [null, "None"], ...rooms.options],
          },
        ]}
        changes={(fields) => edits("update", fields)}
      />
      <ChangeSet
        label="Radios"
        title={`Radios of ${them}`}
        fields={perBand((band, label) => ({
          name: `radios.${band}.enabled`,
          label,
          kind: "select",
          options: [UNCHANGED, [true, "On"], [false, "Off"]],
        }))}
        changes={(fields) => edits("update", fields)}
      />
      <Menu>
        {command("Blink", "POST /access-points/{serial}/blink", "Their LEDs blink for 5 minutes.")}
        {command(
          "Send again",
          "POST /access-points/{serial}/resync",
          "Each applies its configuration again, which interrupts its Wi-Fi.",
        )}
        {images.options.length > 0 && (
          <Action<RolloutView>
            label="Upgrade"
            title={`Upgrade ${them}`}
            route="POST /rollouts"
            body={{ serials: rows.map(({ serial }) => serial) }}
            fields={[imageField(images), {
              name: "force",
              label: "Also to the same or a lower version",
              kind: "toggle",
            }, ...paceFields()]}
            done={({ id }) => go("firmware", "rollouts", id)}
          />
        )}
        {command(
          "Reboot",
          "POST /access-points/{serial}/reboot",
          "Their clients lose Wi-Fi meanwhile.",
          them,
        )}
        <ChangeSet
          label="Delete"
          title={`Delete ${them}`}
          intro="They get no more changes, and their history stays. One that dials again is listed as pending."
          confirm={rows.length === 1 ? rows[0]!.label : them}
          changes={() => edits("delete")}
          onApplied={onDone}
        />
      </Menu>
      <button type="button" onClick={onDone}>Clear</button>
    </div>
  );
}
