import { readCapabilities } from "../../src/domain/access-point/capabilities.ts";
import { accessPoint } from "../../src/domain/access-point/decider.ts";
import { BANDS, perBand } from "../../src/domain/shared/band.ts";
import { replaceParts } from "../../src/domain/shared/json.ts";
import { AccessPointChanges } from "../../src/domain/network/access-points.ts";
import { network } from "../../src/domain/network/decider.ts";
import { isBareWord } from "../../src/domain/network/wlan-input.ts";
import { accessPointStream } from "../../src/domain/streams.ts";
import { validated } from "../../src/domain/shared/validation.ts";
import { expectedConfig } from "../../src/projections/expected-state/expected-config.ts";
import { createModels, project } from "../../src/projections/models/models.ts";
import { given } from "./given.ts";
import { NewZone } from "../../src/domain/network/kinds/zone.ts";
import { NewProfile } from "../../src/domain/network/kinds/profile.ts";
import { NewWlan } from "../../src/domain/network/kinds/wlan.ts";

const seal = (secret) => ({ $sealed: secret, digest: secret });

/** A WLAN as the API would hand it to the decider. A secret's seal is the secret. */
export function wlanInput(wlan) {
  const input = validated(NewWlan.partial(), wlan, "wlan");
  return {
    ...replaceParts(
      input,
      (part, key) => part && /^(psk|secret)$/.test(key) ? seal(part) : undefined,
    ),
    roamingKey: seal("0f".repeat(32)),
    barePsk: wlan.psk && isBareWord(wlan.psk) ? wlan.psk : undefined,
  };
}

/**
 * The configuration that a board would be sent at a site, secrets in clear, with its explanation.
 * With `lenient`, an edit that the controller refuses is left out.
 */
export function render(reported, site = {}) {
  return siteWith(reported, site).render();
}

/** A site with one AP, which can be edited further and pushed to. */
export function siteWith(reported, site = {}) {
  const { wlans = [], enabled = BANDS, zone = {}, profile = {}, ap = {}, firmware = null } = site;
  const serial = "903cb3bb0001";
  const radios = perBand((band) => ({ enabled: enabled.includes(band) }));
  const intent = given(
    network,
    { type: "CreateDefaults", zoneId: "z", profileId: "p" },
    { type: "AddAccessPoint", registrationId: "r", accessPoint: { mac: serial, radios } },
    { type: "ApproveAccessPoint", serial, rootPassword: seal("RootPassword") },
  );
  const changeAp = (changes) => () => ({
    type: "ChangeAccessPoint",
    serial,
    changes: validated(AccessPointChanges, changes, "ap"),
  });
  const { radios: overrides = {}, ...fields } = ap;
  const edits = [
    () => ({ type: "ChangeZone", id: "z", changes: validated(NewZone.partial(), zone, "zone") }),
    () => ({ type: "ChangeProfile", id: "p", changes: NewProfile.partial().parse(profile) }),
    changeAp(fields),
    ...Object.entries(overrides).map(([band, radio]) => changeAp({ radios: { [band]: radio } })),
    ...wlans.map((wlan, index) => () => ({
      type: "CreateWlan",
      id: String(index).padStart(3, "0"),
      wlan: wlanInput(wlan),
    })),
  ];
  function apply(edit) {
    try {
      intent.apply(edit());
    } catch (error) {
      if (!site.lenient || error.name !== "Refusal") throw error;
    }
  }
  edits.forEach(apply);
  const models = { ...createModels(), network: intent.state() };
  const capabilities = readCapabilities(reported);
  models.accessPoints.set(serial, { ...accessPoint.initial(), capabilities, firmware });
  function render() {
    const { config, ...explained } = expectedConfig(models, serial);
    const clear = replaceParts({ uuid: 1_766_000_000, ...config }, (part) => part?.$sealed);
    return { config: clear, ...explained };
  }
  return {
    render,
    wlans: () => [...models.network.wlans.values()],
    /** Takes a function that gives the command. */
    edit: apply,
    changeAp: (changes) => apply(changeAp(changes)),
    /** Records a push, by default of what the AP should run. */
    push(config = render().config) {
      const data = { uuid: config.uuid, fingerprint: "f", config };
      const metadata = { time: "2026-01-01T00:00:00.000Z", correlationId: "c" };
      const stream = accessPointStream(serial);
      project(models, { stream, revision: 0, type: "ConfigurationSent", data, metadata });
      return config;
    },
  };
}

export const ssids = ({ config }) => config.interfaces.flatMap(({ ssids = [] }) => ssids);
export const phy = (band, htmode, channels = []) => ({ band: [band], htmode, channels });
export const board = (...radios) => ({ wifi: { ...radios } });
export const AX = ["HE20", "HE40", "HE80"];
export const TRI_BAND = board(phy("2G", AX), phy("5G", AX), phy("6G", AX));
