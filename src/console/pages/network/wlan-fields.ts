import { BANDS } from "../../format.ts";
import type { Body, Entries, Field } from "../../forms/fields.ts";
import type { WlanView } from "../../types.ts";
import { tableFields } from "../../forms/table-fields.ts";

export const SECURITY: Record<WlanView["encryption"], string> = {
  "wpa2-wpa3": "WPA2/WPA3",
  wpa3: "WPA3",
  wpa2: "WPA2",
  "wpa2-wpa3-enterprise": "WPA2/WPA3 Enterprise",
  "wpa3-enterprise": "WPA3 Enterprise",
  "wpa2-enterprise": "WPA2 Enterprise",
  owe: "Enhanced Open (OWE)",
  open: "Open",
};

const SERVERS = {
  authentication: ["RADIUS server", "1812"],
  secondaryAuthentication: ["Second server", "1812"],
  accounting: ["Accounting server", "1813"],
  secondaryAccounting: ["Second accounting", "1813"],
} as const;
type Server = keyof typeof SERVERS;

const isPersonal = ({ encryption }: Entries): boolean => /^wpa.*\d$/.test(encryption as string);
const isEnterprise = ({ encryption }: Entries): boolean => /enterprise/.test(encryption as string);

function serverFields(role: Server, wlan?: WlanView): Field[] {
  const [label, port] = SERVERS[role];
  const common = { span: "third", when: isEnterprise } as const;
  return [
    { ...common, name: `radius.${role}.host`, label, required: role === "authentication" },
    { ...common, name: `radius.${role}.port`, label: "Port", kind: "number", placeholder: port },
    {
      ...common,
      name: `radius.${role}.secret`,
      label: "Secret",
      kind: "password",
      placeholder: wlan?.radius?.[role] ? "Unchanged" : "",
    },
  ];
}

export function wlanFields(profiles: Field["options"], wlan?: WlanView): Field[] {
  const half = { span: "half", nullable: true } as const;
  const keyHint = wlan?.hasPsk ? "Leave empty to keep the current one." : "8 to 63 characters.";
  const first: Field[] = [
    {
      name: "encryption",
      label: "Security",
      kind: "select",
      options: Object.entries(SECURITY),
      span: "half",
    },
    {
      name: "psk",
      label: "Passphrase",
      kind: "password",
      required: !wlan?.hasPsk,
      hint: keyHint,
      when: isPersonal,
    },
    ...Object.keys(SERVERS).flatMap((role) => serverFields(role as Server, wlan)),
    { ...half, name: "radius.nasIdentifier", label: "NAS identifier", when: isEnterprise },
    {
      name: "radius.accountingIntervalSeconds",
      label: "Seconds between accounting updates",
      kind: "number",
      span: "half",
      when: isEnterprise,
    },
    { name: "bands", label: "Bands", kind: "choices", options: BANDS },
    { name: "profileIds", label: "Profiles", kind: "choices", options: profiles },
  ];
  const keys: Field = {
    name: "psks",
    label: "Further keys",
    kind: "rows",
    hint:
      "WPA2 only. Each may put its clients on a VLAN of their own. An empty key keeps the one of that name.",
    when: ({ encryption, psks }) =>
      encryption === "wpa2" || (psks as unknown[]).length + (wlan?.psks.length ?? 0) > 0,
    fields: [
      { name: "name", label: "Key name", required: true },
      { name: "psk", label: "Key", kind: "password" },
      { name: "vlan", label: "Key VLAN", kind: "number" },
    ],
  };
  return tableFields("wlan", { "": first, Network: [], More: [keys] });
}

/** An emptied server or key's VLAN is removed, and an emptied name is the SSID. */
export function shapeWlan(body: Body, { ssid }: Entries): Body {
  if (body.name === "") body.name = ssid;
  const radius = body.radius as Record<string, { host?: string } | null> | undefined;
  for (const role in SERVERS) if (radius?.[role]?.host === "") radius[role] = null;
  for (const key of body.psks as Body[] | undefined ?? []) key.vlan ??= null;
  return body;
}
