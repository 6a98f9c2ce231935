import type { JSX } from "preact";
import { bandName, BANDS, nameOf, valueText, words } from "../../format.ts";
import { Action } from "../../forms/action.tsx";
import { type Field, heading } from "../../forms/fields.ts";
import { ChangeSet } from "../../forms/reviewed.tsx";
import { useApi } from "../../live.ts";
import { type Names, useNamed } from "../../lookups.ts";
import type { AccessPointView, Band, ExpectedState, ProfileView, ZoneView } from "../../types.ts";
import { chosenInstant, InstantPicker } from "../../widgets/instant.tsx";
import { Card, Ready } from "../../widgets/layout.tsx";
import { Table } from "../../widgets/table.tsx";
import { Json, Status, Two } from "../../widgets/values.tsx";
import { WIDTHS } from "../network/zones.tsx";

const UNITS: Record<string, string> = {
  width: " MHz",
  txPower: " dBm",
  greMtu: " bytes",
  uplinkMtu: " bytes",
};
const SOURCES: Record<string, string> = { "access-point": "This AP", board: "Its hardware" };

interface Inherited {
  profile: ProfileView;
  zone: ZoneView;
}

function radioFields(band: Band, label: string, { profile, zone }: Inherited): Field[] {
  const power = profile.txPower[band] !== null
    ? `Profile: ${profile.txPower[band]}`
    : zone.txPower[band] !== null
    ? `Zone: ${zone.txPower[band]}`
    : "Maximum";
  const at = `radios.${band}`;
  const own = { nullable: true, span: "third" } as const;
  return [
    heading(label),
    { name: `${at}.enabled`, label: `${label} radio on`, kind: "toggle" },
    { ...own, name: `${at}.channel`, label: "Channel", kind: "number", placeholder: "Automatic" },
    {
      ...own,
      name: `${at}.width`,
      label: "Width",
      kind: "select",
      options: [[null, `Zone: ${zone.channelWidth[band]} MHz`], ...WIDTHS[band]],
    },
    { ...own, name: `${at}.txPower`, label: "Power in dBm", kind: "number", placeholder: power },
    ...band === "5G"
      ? [
        {
          name: `${at}.secondChannel`,
          label: "Channel of a second 5 GHz radio",
          kind: "number",
          nullable: true,
          placeholder: "Automatic",
        } as const,
      ]
      : [],
  ];
}

function fieldsOf(
  ap: AccessPointView,
  inherited: Inherited,
  profiles: Names,
  rooms: Names,
): Field[] {
  const half = { nullable: true, span: "half" } as const;
  return [
    { ...half, name: "name", label: "Name" },
    { ...half, name: "location", label: "Location" },
    { ...half, name: "profileId", label: "Profile", kind: "select", options: profiles.options },
    {
      ...half,
      name: "roomId",
      label: "Room",
      kind: "select",
      options: [[null, "None"], ...rooms.options],
    },
    {
      ...half,
      name: "leds",
      label: "LEDs",
      kind: "select",
      options: [[null, `Profile: ${inherited.profile.leds}`], ["on", "On"], ["off", "Off"]],
    },
    {
      ...half,
      name: "greEndpoint",
      label: "GRE gateway",
      placeholder: "Each WLAN's own",
      hint: ap.gatewayId ? "For directly managed APs (WSS) only." : undefined,
    },
    ...BANDS.filter(([band]) => ap.radios[band].present !== false).flatMap(([band, label]) =>
      radioFields(band, label, inherited)
    ),
  ];
}

function Overrides(
  { ap, profile }: { ap: AccessPointView; profile: ProfileView },
): JSX.Element | null {
  const zone = useApi<ZoneView>(["network"], "GET /zones/{id}", { id: profile.zoneId }).value;
  const profiles = useNamed("GET /profiles");
  const rooms = useNamed("GET /rooms");
  if (!zone || profiles.options.length === 0) return null;
  return (
    <ChangeSet
      label="Edit"
      title={`Edit ${nameOf(ap)}`}
      tone="primary"
      intro="An empty field inherits the value shown in it."
      edits
      values={ap}
      fields={fieldsOf(ap, { profile, zone }, profiles, rooms)}
      changes={(fields) => [{ action: "update", kind: "access-point", id: ap.serial, fields }]}
    />
  );
}

function settingName(path: string): string {
  const [, radio, field] = /^radios\.(.+)\.(\w+)$/.exec(path) ?? [];
  return radio
    ? `${bandName(radio)} ${words(field!).toLowerCase()}`
    : path.includes(".")
    ? path
    : words(path);
}

function settingText(path: string, value: unknown): string {
  if (typeof value === "boolean") return value ? "on" : "off";
  if (value === null) return "automatic";
  return [value].flat().map(valueText).join(", ") + (UNITS[path.split(".").at(-1)!] ?? "");
}

export function Configuration({ ap: { serial }, ap }: { ap: AccessPointView }): JSX.Element {
  const expected = useApi<ExpectedState>(
    ["network", "ap"],
    "GET /access-points/{serial}/expected-state",
    { serial, at: chosenInstant("at") },
  );
  const profile =
    useApi<ProfileView>(["network"], "GET /profiles/{id}", { id: ap.profileId }).value;
  return (
    <Card
      title="Expected state"
      actions={
        <>
          <InstantPicker name="at" label="As of" />
          {ap.online && (
            <Action
              label="Send again"
              route="POST /access-points/{serial}/resync"
              params={{ serial }}
              intro="It applies its configuration again, which interrupts its Wi-Fi."
            />
          )}
          {profile && <Overrides ap={ap} profile={profile} />}
        </>
      }
    >
      <Ready loaded={expected}>
        {({ effective, notes, ...state }) => (
          <>
            {notes.map((note) => <p key={note} class="alert warn">{note}</p>)}
            <Table
              rows={Object.entries(effective)}
              empty="A configuration is worked out once the AP is approved and has said what radios it has."
              columns={{
                Setting: ([path]) => settingName(path),
                Value: ([path, { value, requested }]) => (
                  <Two under={requested && `${settingText(path, requested.value)} was asked for`}>
                    {settingText(path, value)}
                  </Two>
                ),
                "Decided by": ([, { source }]) => (
                  <Status
                    of={source}
                    label={SOURCES[source]}
                    tone={source === "access-point" ? "busy" : "quiet"}
                  />
                ),
              }}
            />
            <Json summary="The whole document, with the uCentral configuration" of={state} />
          </>
        )}
      </Ready>
    </Card>
  );
}
