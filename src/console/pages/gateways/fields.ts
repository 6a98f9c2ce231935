import { type Body, type Entries, type Field, heading } from "../../forms/fields.ts";

export function gatewayFields(isNew: boolean): Field[] {
  return [
    { name: "name", label: "Name", required: true, span: "half" },
    {
      name: "url",
      label: "URL of its security service",
      placeholder: "https://owgw.example.com:16001",
      required: true,
      span: "half",
    },
    { name: "username", label: "User", required: true, span: "half" },
    {
      name: "password",
      label: "Password",
      kind: "password",
      required: isNew,
      hint: isNew ? undefined : "Leave empty to keep it, unless a URL changes.",
      span: "half",
    },
    { name: "telemetry", label: "Take its APs' reports", kind: "toggle" },
    { name: "allowUpdates", label: "Allow updates, once sync is enabled", kind: "toggle" },
    {
      name: "brokers",
      label: "Kafka brokers",
      kind: "list",
      placeholder: "owgw.example.com:9092",
      hint: "With none, reports are polled.",
      span: "half",
    },
    { name: "pollSeconds", label: "Seconds between polls", kind: "number", span: "half" },
    { name: "tls", label: "Kafka uses TLS", kind: "toggle", when: ({ brokers }) => !!brokers },
    heading("If it cannot be reached as it is"),
    { name: "serverName", label: "Name in its certificate", nullable: true, span: "half" },
    { name: "gatewayUrl", label: "URL of OWGW", nullable: true, span: "half" },
    {
      name: "ca",
      label: "Its CA, in PEM",
      kind: "area",
      nullable: true,
      hint: "Only for a private CA other than this controller's.",
    },
  ];
}

/** The API takes Kafka's settings whole. */
export function gatewayBody({ brokers, tls, ...body }: Body, entries: Entries): Body {
  if (brokers === undefined && tls === undefined) return body;
  const list = String(entries.brokers).split(/[\s,]+/).filter(Boolean);
  return { ...body, kafka: list.length > 0 ? { brokers: list, tls: entries.tls } : null };
}

export const MACHINE_FIELDS: Field[] = [
  { name: "hostname", label: "Name that APs dial", required: true, span: "half" },
  { name: "address", label: "Address", placeholder: "192.0.2.5/24", required: true, span: "half" },
  { name: "router", label: "Router", required: true, span: "half" },
  {
    name: "nameservers",
    label: "Name servers",
    kind: "list",
    placeholder: "The router",
    span: "half",
  },
  { name: "sshUser", label: "SSH user", placeholder: "openwifi-admin" },
  { name: "sshKey", label: "SSH public key", kind: "area", required: true },
];
