import ipaddr from "ipaddr.js";
import { z } from "zod";
import { HostName, IpAddress } from "../shared/addresses.ts";
import {
  DESTINATION_RULE,
  isLoopbackHost,
  mayBeCalled,
  PemCertificates,
  ServerPassword,
} from "../shared/destinations.ts";
import { wholeNumber } from "../shared/input-fields.ts";
import { Name, SingleLine } from "../shared/text.ts";

/** Why a password or a token must not be sent there, or null. */
export function whyNotCall({ protocol, hostname, username, password }: URL): string | null {
  if (username || password) return "must not hold a user name or password";
  if (!mayBeCalled(hostname)) return DESTINATION_RULE;
  return protocol === "https:" || (protocol === "http:" && isLoopbackHost(hostname))
    ? null
    : "must be https, or the password would cross the network in clear";
}

/** What comes before `/api/v1`. */
export function serviceRoot({ origin, pathname }: URL): string {
  return origin + pathname.replace(/\/+$/, "").replace(/\/api\/v1$/, "");
}

const ServiceUrl = z.string().trim().max(2_048).transform((text, context) => {
  const url = /^https?:\/\//i.test(text) ? URL.parse(text) : null;
  const fault = url ? whyNotCall(url) : "must be a URL, such as https://owgw.example.com:16001";
  if (fault) context.addIssue({ code: "custom", message: fault });
  return fault ? z.NEVER : serviceRoot(url!);
});

export function brokerAddress(broker: string): { host: string; port: number } | null {
  const [, host, port] = /^([\w.-]+|\[[\da-f:.]+\]):([1-9]\d{0,4})$/i.exec(broker) ?? [];
  return host && Number(port) <= 65_535
    ? { host: host.replace(/^\[|\]$/g, ""), port: Number(port) }
    : null;
}

const Broker = z.string().trim().max(260)
  .refine(brokerAddress, { error: "must be host:port", abort: true })
  .refine((broker) => mayBeCalled(brokerAddress(broker)!.host), DESTINATION_RULE);

export const NewGateway = z.strictObject({
  name: Name,
  url: ServiceUrl.describe("Of its security service (OWSEC), which is usually on port 16001"),
  username: SingleLine.trim().min(1, "must not be empty").max(256),
  password: ServerPassword.describe("Never returned"),
  gatewayUrl: ServiceUrl.nullable().optional()
    .describe("Of OWGW, if the address that OWSEC gives cannot be reached from here"),
  ca: PemCertificates.nullable().optional()
    .describe("To trust in place of the public CAs and this controller's own"),
  serverName: HostName.nullable().optional()
    .describe("The name in its certificate, if that is not the URL's"),
  telemetry: z.boolean().optional().describe("Whether its APs' reports are taken. Default true"),
  allowUpdates: z.boolean().optional().describe("Whether sync can be enabled. Default true"),
  pollSeconds: wholeNumber(1, 3_600).optional().describe("Default 10"),
  kafka: z.strictObject({
    brokers: z.array(Broker).min(1, "must name a broker").max(16),
    tls: z.boolean().default(false),
  }).nullable().optional().describe("Without it, reports are polled"),
});
export type NewGateway = z.infer<typeof NewGateway>;

export const GatewayChanges = NewGateway.partial();
export type GatewayChanges = z.infer<typeof GatewayChanges>;

const SSH_KEY =
  /^(ssh-(ed25519|rsa)|ecdsa-sha2-nistp\d{3}|sk-[\w-]+@openssh\.com) AAAA[A-Za-z\d+/]{40,}={0,2}( .*)?$/;

export const MachineInput = z.strictObject({
  hostname: HostName.describe("The name that APs dial, which goes into its certificate"),
  address: z.string().trim().refine(
    (text) => z.cidrv4().safeParse(text).success && IpAddress.safeParse(text.split("/")[0]).success,
    { error: "must be an IPv4 address with its prefix length, such as 192.0.2.5/24", abort: true },
  ),
  router: z.ipv4({ error: "must be an IPv4 address", abort: true }),
  nameservers: z.array(IpAddress).min(1).max(3).optional().describe("Default: the router"),
  sshUser: z.string().regex(/^(?!root$)[a-z_][a-z\d_-]{0,31}$/, "must be a user name, not root")
    .default("openwifi-admin"),
  sshKey: z.string().trim().max(4_096).pipe(
    SingleLine.regex(SSH_KEY, "must be one public key, as in a file such as id_ed25519.pub"),
  ),
}).refine(
  ({ address, router }) =>
    !address.startsWith(`${router}/`) &&
    ipaddr.IPv4.parse(router).match(ipaddr.IPv4.parseCIDR(address)),
  { path: ["router"], error: "must be another address in the machine's own network" },
);
export type MachineInput = z.infer<typeof MachineInput>;
