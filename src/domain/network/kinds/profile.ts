import { z } from "zod";
import { Reference } from "../../shared/input-fields.ts";
import { Serial } from "../../shared/serial.ts";
import { Leds } from "../model.ts";
import { MAX_ROWS } from "../rules.ts";
import { NAME_FIELD, TX_POWER_FIELD } from "./common-fields.ts";
import { defaultsOf, field, inputSchema, storedSchema } from "./field-table.ts";

export const PROFILE_FIELDS = {
  name: NAME_FIELD,
  zoneId: field(z.string(), {
    input: Reference,
    added: "first",
    help: "Defaults to the default profile's zone",
    editor: "own",
  }),
  leds: field(Leds, {
    input: Leds,
    default: "on",
    added: { version: 2, implied: "on" },
    editor: {
      kind: "select",
      label: "LEDs",
      flag: "--leds <state>",
      options: { on: "On", off: "Off, but for faults" },
      section: "LEDs and the agent",
    },
  }),
  agent: field(z.boolean(), {
    input: z.boolean(),
    default: true,
    added: { version: 3, implied: true },
    help: "For LED states, pings, repairs and failover. Turning it off removes it from the APs",
    editor: {
      kind: "toggle",
      label: "Run the agent",
      flag: "--agent",
      section: "LEDs and the agent",
    },
  }),
  txPower: { ...TX_POWER_FIELD, help: "In dBm; null is the zone's" },
};

export const Profile = storedSchema(PROFILE_FIELDS);
export type Profile = z.infer<typeof Profile>;

/** A profile's members, and whether it is the default, are stored on other things. */
export const NewProfile = inputSchema(PROFILE_FIELDS).extend({
  default: z.boolean().optional().describe("New APs and WLANs go to the default profile"),
  wlanIds: z.array(Reference).max(MAX_ROWS.WLANs).optional().describe("All of its WLANs"),
  accessPoints: z.array(Serial).max(MAX_ROWS["access points"]).optional()
    .describe("All of its APs. One that is left out goes to the default profile"),
});
export type NewProfile = z.infer<typeof NewProfile>;

export const PROFILE_DEFAULTS = defaultsOf(PROFILE_FIELDS);
