export const DHCP_SERVERS = ["dnsmasq", "kea", "isc", "mikrotik", "windows"] as const;
export type DhcpServer = typeof DHCP_SERVERS[number];

const NAME = "openwifi-controller";

/** Each server's lines for option 224. `value` is `host:port`, which no syntax here must escape. */
export function option224Settings(value: string): Record<DhcpServer, string> {
  const kea = {
    "option-def": [{ name: NAME, code: 224, space: "dhcp4", type: "string" }],
    "option-data": [{ name: NAME, data: value, "always-send": true }],
  };
  return {
    // Unquoted, an address and port could be taken for hex.
    dnsmasq: `dhcp-option-force=224,"${value}"`,
    kea: JSON.stringify({ Dhcp4: kea }, null, 2),
    isc: `option ${NAME} code 224 = text;\noption ${NAME} "${value}";`,
    mikrotik: `/ip dhcp-server option add name=${NAME} code=224 value="s'${value}'"\n` +
      `/ip dhcp-server network set [find address=192.0.2.0/24] dhcp-option=${NAME}`,
    windows: `Add-DhcpServerv4OptionDefinition -OptionId 224 -Name "${NAME}" -Type String\n` +
      `Set-DhcpServerv4OptionValue -ScopeId 192.0.2.0 -OptionId 224 -Value "${value}"`,
  };
}
