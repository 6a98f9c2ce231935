import { type Command, Option } from "commander";
import { namesOf, SERVE_SETTINGS } from "../controller/config.ts";

export type LocalOptions = Partial<
  Record<"dataDir" | "keyFile" | "eventstoreUrl" | "eventstorePrefix", string>
>;

/** The flags by which `serve` finds the log. */
export function localFlags(command: Command, ...more: (keyof LocalOptions)[]): Command {
  for (const setting of ["dataDir", "eventstoreUrl", "eventstorePrefix", ...more] as const) {
    const { flag, variable } = namesOf(setting);
    command.addOption(new Option(`${flag} <value>`, SERVE_SETTINGS[setting]).env(variable));
  }
  return command;
}
