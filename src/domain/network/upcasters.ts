/** The values are spelt out: what an old event meant must not follow today's defaults. */
function adding(fields: object): (data: unknown) => unknown {
  return (data) => ({ ...data as object, ...fields });
}

const txPower = { "2G": null, "5G": null, "6G": null };

export const networkUpcasters = {
  ZoneCreated: [adding({
    dfs: true,
    channelWidth: { "2G": 20, "5G": 40, "6G": 80 },
    txPower,
    rrm: false,
    ntpServers: [],
    scanIntervalMinutes: null,
    clientExperiencePings: false,
    underlayPings: false,
    pingTargets: [],
  })],
  ProfileCreated: [adding({ leds: "on", txPower }), adding({ agent: true })],
  WlanCreated: [adding({
    psks: [],
    radius: null,
    greGateway: null,
    hidden: false,
    clientIsolation: false,
    fastRoaming: false,
    roamingKey: null,
    rateLimit: { downloadMbps: null, uploadMbps: null },
  })],
  AccessPointAdded: [adding({ location: null, roomId: null, greEndpoint: null, leds: null })],
};
