import { sortedBy } from "../shared/decider.ts";
import { invalid } from "../shared/errors.ts";
import { patched } from "../shared/json.ts";
import { quoted } from "../shared/text.ts";
import { RADIUS_DEFAULTS, RADIUS_PORTS } from "./defaults.ts";
import type { Encryption, NamedPsk, Radius, RadiusServer } from "./model.ts";
import { BARE_WORD_RULE } from "./wlan-input.ts";
import type { Wlan, WlanInput } from "./kinds/wlan.ts";

type Security = Pick<Wlan, "psk" | "psks" | "radius" | "roamingKey">;
type RadiusInput = NonNullable<WlanInput["radius"]>;

export function isEnterprise(encryption: Encryption): boolean {
  return encryption.endsWith("-enterprise");
}

export function isPersonal(encryption: Encryption): boolean {
  return encryption.startsWith("wpa") && !isEnterprise(encryption);
}

function editedRadius(current: Radius | null, wanted: RadiusInput): Radius {
  function server(role: keyof typeof RADIUS_PORTS): RadiusServer | null {
    const given = wanted[role];
    if (!given) return given === null ? null : current?.[role] ?? null;
    const { host, port = RADIUS_PORTS[role], secret } = { ...current?.[role], ...given };
    if (!host) throw invalid(`radius.${role}.host`, "A RADIUS server needs a host");
    if (!secret) throw invalid(`radius.${role}.secret`, "A RADIUS server needs a secret");
    return { host, port, secret };
  }

  const authentication = server("authentication");
  if (!authentication) throw invalid("radius.authentication", "RADIUS needs this server");
  const { accountingIntervalSeconds, nasIdentifier } = wanted;
  const radius = patched<Radius>({ authentication, ...RADIUS_DEFAULTS, ...current }, {
    authentication,
    secondaryAuthentication: server("secondaryAuthentication"),
    accounting: server("accounting"),
    secondaryAccounting: server("secondaryAccounting"),
    accountingIntervalSeconds,
    nasIdentifier,
  });
  if (radius.secondaryAccounting && !radius.accounting) {
    throw invalid("radius.accounting", "A secondary accounting server needs a first one");
  }
  return radius;
}

function editedPsks(current: NamedPsk[], wanted: NonNullable<WlanInput["psks"]>): NamedPsk[] {
  const byName = Map.groupBy(current, ({ name }) => name.toLowerCase());
  const seen = new Set<string>();
  const psks = wanted.map(({ name, psk: given, vlan = null }, index) => {
    if (seen.has(name.toLowerCase())) {
      throw invalid(`psks.${index}.name`, `Two keys are named ${quoted(name)}`);
    }
    seen.add(name.toLowerCase());
    const psk = given ?? byName.get(name.toLowerCase())?.[0]?.psk;
    if (!psk) throw invalid(`psks.${index}.psk`, `The new key ${quoted(name)} needs a psk`);
    return { name, psk, vlan };
  });
  return sortedBy(psks, ({ name }) => name);
}

/** Secrets that are left out stay, unless the encryption has no use for them. */
export function editedSecurity(current: Wlan, wanted: Partial<WlanInput>): Security {
  const { encryption = current.encryption, fastRoaming = current.fastRoaming } = wanted;
  const {
    psk = isPersonal(encryption) ? current.psk : null,
    radius = isEnterprise(encryption) ? current.radius : null,
  } = wanted;
  return {
    psk,
    psks: wanted.psks ? editedPsks(current.psks, wanted.psks) : current.psks,
    radius: radius && editedRadius(current.radius, radius),
    roamingKey: fastRoaming ? current.roamingKey ?? wanted.roamingKey ?? null : null,
  };
}

function checkPsks(wlan: Wlan, before: Wlan, barePsk: string | undefined): void {
  const { encryption, psk, psks, greGateway } = wlan;
  if (encryption !== "wpa2" || !psk) {
    throw invalid("psks", `Only wpa2 can tell several keys apart, not ${encryption}`);
  }
  const checkedBefore = before.psks.length > 0 && before.psk?.digest === psk.digest;
  if (!checkedBefore && barePsk !== psk.digest) {
    throw invalid("psk", `Beside further keys, the psk ${BARE_WORD_RULE}`);
  }
  const owners = new Map([[psk.digest, "the WLAN's own psk"]]);
  for (const { name, psk: { digest }, vlan } of psks) {
    const twin = owners.get(digest);
    if (twin) throw invalid("psks", `The key ${quoted(name)} is the same as ${twin}`);
    owners.set(digest, quoted(name));
    if (greGateway && vlan !== null) {
      const why = "an AP puts a key's VLAN on its WAN port, outside the tunnel";
      throw invalid("psks", `With GRE, the key ${quoted(name)} cannot have a VLAN: ${why}`);
    }
  }
}

export function checkSecurity(wlan: Wlan, before: Wlan, barePsk: string | undefined): void {
  const { encryption, psk, radius, bands } = wlan;
  const kind = `${encryption.startsWith("o") ? "An" : "A"} ${encryption} WLAN`;
  if (isPersonal(encryption) && !psk) throw invalid("psk", `${kind} needs a psk`);
  if (!isPersonal(encryption) && psk) throw invalid("psk", `${kind} takes no psk`);
  if (isEnterprise(encryption) && !radius) {
    throw invalid("radius", `${kind} needs a RADIUS authentication server`);
  }
  if (!isEnterprise(encryption) && radius) {
    throw invalid("radius", `${kind} takes no RADIUS: use one of the enterprise kinds`);
  }
  if (bands.includes("6G") && ["open", "wpa2", "wpa2-enterprise"].includes(encryption)) {
    const others = isEnterprise(encryption)
      ? "wpa3-enterprise or wpa2-wpa3-enterprise"
      : "wpa3, wpa2-wpa3 or owe";
    throw invalid("bands", `6G does not allow ${encryption}: use ${others}`);
  }
  if (wlan.fastRoaming && !encryption.startsWith("wpa")) {
    throw invalid("fastRoaming", `Fast roaming needs WPA2 or WPA3, not ${encryption}`);
  }
  if (wlan.psks.length > 0) checkPsks(wlan, before, barePsk);
}
