import type { JSX } from "preact";
import { BANDS, localDate } from "../../format.ts";
import { Action } from "../../forms/action.tsx";
import { type Body, entriesFor, type Field, perBand } from "../../forms/fields.ts";
import { call } from "../../api.ts";
import { useApi } from "../../live.ts";
import type { SettingsView, SystemView } from "../../types.ts";
import { Card, Facts, Page, Ready, Tabs } from "../../widgets/layout.tsx";
import { Doctor } from "../doctor.tsx";

const ROUTE = "PATCH /settings";
const THRESHOLDS = {
  clientCount: "Clients on a radio, from",
  channelUtilization: "Utilisation in %, from",
  throughput: "Mb/s on a radio, from",
  snr: "Mean SNR in dB, at most",
  mcs: "Mean MCS, at most",
  sanity: "Health score, at most",
};

const GROUPS: Record<string, Field[]> = {
  "New access points": [
    { name: "autoApprove", label: "Approve automatically", kind: "toggle" },
    ...perBand((band, label) => ({
      name: `defaultRadioStatus.${band}`,
      label: `${label} radio`,
      kind: "select",
      options: [["auto", "On"], ["disabled", "Off"]],
    })),
    { name: "adoptionNtpServers", label: "NTP servers for adoption", kind: "list" },
    {
      name: "controllerAddress",
      label: "The controller's address",
      nullable: true,
      placeholder: "Worked out",
    },
  ],
  Notices: [
    { name: "offlineGraceMinutes", label: "Minutes offline", kind: "number" },
    ...Object.entries(THRESHOLDS).map(([name, label]): Field => ({
      name: `noticeThresholds.${name}`,
      label,
      kind: "number",
      nullable: true,
      placeholder: "Off",
      span: "third",
    })),
  ],
  Storage: [
    {
      name: "messageRetentionDays",
      label: "Days of AP messages",
      kind: "number",
      nullable: true,
      placeholder: "For ever",
      span: "half",
    },
    {
      name: "scanRetentionDays",
      label: "Days of Wi-Fi scans",
      kind: "number",
      nullable: true,
      placeholder: "For ever",
      span: "half",
    },
    { name: "firmwareCatalogueUrl", label: "Firmware catalogue" },
  ],
};

export function Group(
  { title, fields, settings }: { title: string; fields: Field[]; settings: SettingsView },
): JSX.Element {
  const entries = entriesFor(fields, settings);
  const shown = ({ name, kind, options, placeholder }: Field): string | undefined =>
    kind === "toggle"
      ? entries[name] ? "Yes" : "No"
      : options?.find(([value]) => value === entries[name])?.[1] ??
        (entries[name] as string || placeholder);
  return (
    <Card
      title={title}
      actions={
        <Action
          label="Edit"
          title={title}
          verb="Save"
          route={ROUTE}
          edits
          values={settings}
          fields={fields}
        />
      }
    >
      <Facts of={Object.fromEntries(fields.map((field) => [field.label, shown(field)]))} />
    </Card>
  );
}

function AntennaGain({ settings: { antennaGain } }: { settings: SettingsView }): JSX.Element {
  const models = Object.entries(antennaGain);
  const edit = (
    <Action
      label="Edit"
      title="Antenna gain"
      verb="Save"
      route={ROUTE}
      values={{ antennaGain: models.map(([model, gains]) => ({ model, ...gains })) }}
      fields={[{
        name: "antennaGain",
        label: "Gain in dB, by model",
        kind: "rows",
        fields: [
          { name: "model", label: "Model", required: true },
          ...perBand((name, label) => ({ name, label, kind: "number" })),
        ],
      }]}
      send={({ body }) =>
        call(ROUTE, {}, {
          antennaGain: Object.fromEntries(
            (body.antennaGain as Body[]).map(({ model, ...gains }) => [model, gains]),
          ),
        })}
    />
  );
  return (
    <Card title="Antenna gain" actions={edit}>
      {models.length === 0 && (
        <p class="muted">APs do not report it. Enter it for a model, and reports include it.</p>
      )}
      <Facts
        of={Object.fromEntries(
          models.map(([model, gains]) => [
            model,
            BANDS.flatMap(([band, label]) => band in gains ? `${gains[band]} dB on ${label}` : [])
              .join(", "),
          ]),
        )}
      />
    </Card>
  );
}

function General(): JSX.Element {
  return (
    <Ready loaded={useApi<SettingsView>(["network"], "GET /settings")}>
      {(settings) => (
        <div class="columns">
          {Object.entries(GROUPS).map(([title, fields]) => (
            <Group key={title} {...{ title, fields, settings }} />
          ))}
          <AntennaGain settings={settings} />
        </div>
      )}
    </Ready>
  );
}

function Controller(): JSX.Element {
  return (
    <>
      <Card title="This controller">
        <Ready loaded={useApi<SystemView>(["pki"], "GET /system")}>
          {({ version, node, option224, estUrl, caFingerprint, caNotAfter }) => (
            <Facts
              of={{
                Version: version,
                Node: node,
                "Option 224": option224,
                EST: estUrl,
                "CA fingerprint": <span class="mono">{caFingerprint}</span>,
                "CA ends": localDate(caNotAfter),
              }}
            />
          )}
        </Ready>
      </Card>
      <Doctor />
    </>
  );
}

export function Settings({ tab }: { tab?: string }): JSX.Element {
  return (
    <Page title="Settings">
      <Tabs
        base={["settings"]}
        current={tab}
        tabs={[["general", "General", () => <General />], [
          "doctor",
          "Controller and checks",
          () => <Controller />,
        ]]}
      />
    </Page>
  );
}
