// A fake /sys/class/leds, of plain files.
import * as fs from "node:fs";
import { join } from "node:path";

export const COLOUR_LEDS = ["red:status", "green:status", "blue:status", "green:wan"];
const AT_BOOT = { trigger: "none", brightness: 0, max_brightness: 255 };

export function layLeds(folder, names) {
  fs.mkdirSync(folder);
  for (const name of names) {
    fs.mkdirSync(join(folder, name));
    for (const file in AT_BOOT) fs.writeFileSync(join(folder, name, file), `${AT_BOOT[file]}\n`);
  }
}

/** Those that are lit, as in `red:status 250/250, blue:status solid`. */
export function litLeds(ap) {
  return fs.readdirSync(ap.path("state/leds")).sort().reverse().flatMap((name) => {
    const read = (file) => ap.read(`state/leds/${name}/${file}`)?.trim();
    if (read("trigger") === "timer") return `${name} ${read("delay_on")}/${read("delay_off")}`;
    return read("brightness") === "0" ? [] : `${name} solid`;
  }).join(", ");
}
