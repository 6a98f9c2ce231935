import type { JSX } from "preact";
import { nameOf } from "../../format.ts";
import { Action } from "../../forms/action.tsx";
import { useImageNames } from "../../lookups.ts";
import type { AccessPointView, UpgradeAnswer } from "../../types.ts";
import { Card, Facts } from "../../widgets/layout.tsx";
import { Menu } from "../../widgets/menu.tsx";
import { Status, Two } from "../../widgets/values.tsx";
import { imageField, WINDOW_FIELDS } from "../firmware/pace.ts";

export function Firmware({ ap }: { ap: AccessPointView }): JSX.Element {
  const { upgrade, requiredFirmware: required } = ap;
  const images = useImageNames();
  const common = {
    params: { serial: ap.serial },
    fields: [imageField(images)],
    values: { firmwareId: required?.id },
  };
  const done = ({ reason }: UpgradeAnswer): string => reason;
  const changes = (
    <Menu label="Change">
      <Action
        {...common}
        label="Assign an image"
        route="PUT /access-points/{serial}/firmware"
        fields={[...common.fields, ...WINDOW_FIELDS]}
      />
      <Action
        {...common}
        label="Upgrade if behind"
        route="POST /access-points/{serial}/firmware/sync"
        done={done}
      />
      {required?.source === "access-point" && (
        <Action
          label="Remove its assignment"
          route="DELETE /access-points/{serial}/firmware"
          params={common.params}
        />
      )}
      {/ordered|downloading|flashing/.test(upgrade?.status ?? "") && (
        <Action
          label="Cancel the upgrade"
          route="POST /access-points/{serial}/firmware/cancel"
          params={common.params}
        />
      )}
      <Action
        {...common}
        label="Install any version"
        route="POST /access-points/{serial}/firmware/upgrade"
        intro="It flashes and reboots now."
        confirm={nameOf(ap)}
        done={done}
      />
    </Menu>
  );
  return (
    <Card
      title="Firmware"
      actions={images.options.length > 0 ? changes : <a href="#/firmware">Add an image</a>}
    >
      <Facts
        of={{
          Running: <Two under={ap.firmware}>{ap.firmwareVersion ?? "Unknown"}</Two>,
          Required: required
            ? (
              <Two under={ap.firmwareReason}>
                {required.version} <Status of={ap.firmwareStatus ?? "unknown"} />
              </Two>
            )
            : "None is assigned",
          "Last upgrade": upgrade !== null && (
            <Two under={upgrade.reason}>
              {upgrade.version} <Status of={upgrade.status} />
            </Two>
          ),
        }}
      />
    </Card>
  );
}
