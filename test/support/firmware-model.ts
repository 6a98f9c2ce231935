// What the firmware makes of a configuration's SSIDs. It shares no code with the controller.
const BAND_NUMBERS = { "2G": 0, "5G": 1, "6G": 2 };

function sectionSuffix(release, { index, turn, band, count }) {
  const isOld = release.localeCompare("v4.2.1", "en", { numeric: true }) < 0;
  return isOld ? `${index}_${turn}_${index}` : `${count}_${BAND_NUMBERS[band]}_${count}`;
}

function radiosFor(name, wifi) {
  return Object.entries(wifi).filter(([, { band, channels }]) =>
    band.includes(name.slice(0, 2)) &&
    (name.length === 2 || name.endsWith("lower") === channels[0] < 100)
  );
}

/** Each BSS in the order of the wireless UCI file: `{radio, ssid, section, bridge}`. */
export function bssesMadeBy(release, { wifi }, config) {
  const sections = new Map();
  for (const [position, { vlan, ssids = [] }] of config.interfaces.entries()) {
    const bridge = `up${position}v${vlan?.id ?? 0}`;
    const counts = {};
    for (const [index, { name: ssid, "wifi-bands": names }] of ssids.entries()) {
      for (const name of names) counts[name] = (counts[name] ?? 0) + 1;
      const radios = names.flatMap((name) => radiosFor(name, wifi));
      for (const [turn, [radio, { band: [band] }]] of radios.entries()) {
        const suffix = sectionSuffix(release, { index, turn, band, count: counts[band] });
        const section = `${bridge}_${suffix}`;
        sections.set(`wireless.${section}`, { radio, ssid, section, bridge });
      }
    }
  }
  for (const [verb, path] of config["config-raw"] ?? []) {
    if (verb === "set") continue;
    const bss = sections.get(path);
    if (!sections.delete(path)) throw new Error(`There is no ${path} to ${verb}`);
    if (verb === "reorder") sections.set(path, bss);
  }
  return [...sections.values()];
}
