const txPower = { "2G": null, "5G": null, "6G": null };

/**
 * The fields that each version of an event added to the one before. The values are spelt out: what
 * an old event meant must not follow today's defaults.
 */
export const ADDED_FIELDS: Partial<Record<string, object[]>> = {
  ZoneCreated: [{
    dfs: true,
    channelWidth: { "2G": 20, "5G": 40, "6G": 80 },
    txPower,
    rrm: false,
    ntpServers: [],
    scanIntervalMinutes: null,
    clientExperiencePings: false,
    underlayPings: false,
    pingTargets: [],
  }, { environment: "indoor", greMtu: 1500, uplinkMtu: 1500, dnsCheck: true }],
  ProfileCreated: [{ leds: "on", txPower }, { agent: true }],
  WlanCreated: [{
    psks: [],
    radius: null,
    greGateway: null,
    hidden: false,
    clientIsolation: false,
    fastRoaming: false,
    roamingKey: null,
    rateLimit: { downloadMbps: null, uploadMbps: null },
  }],
  AccessPointAdded: [{ location: null, roomId: null, greEndpoint: null, leds: null }],
};

export const networkUpcasters = Object.fromEntries(
  Object.entries(ADDED_FIELDS).map(([type, versions = []]) => [
    type,
    versions.map((fields) => (data: unknown): unknown => ({ ...data as object, ...fields })),
  ]),
);
