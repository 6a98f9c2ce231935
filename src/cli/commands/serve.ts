import process from "node:process";
import { type Command, Option } from "commander";
import { namesOf, readConfig, SERVE_SETTINGS } from "../../controller/config.ts";

function withServeSettings(command: Command): Command {
  command.hook("preAction", forgetLoaderVariables);
  for (const [setting, help] of Object.entries(SERVE_SETTINGS)) {
    const { flag, variable } = namesOf(setting);
    command.addOption(new Option(`${flag} <value>`, help).env(variable));
  }
  return command;
}

/** With one of these set, Deno starts no subprocess that is allowed by name. */
function forgetLoaderVariables(): void {
  for (const name of Object.keys(process.env)) {
    if (/^(LD|DYLD)_/.test(name)) delete process.env[name];
  }
}

/** The controller is loaded only here, so that the other commands start quickly. */
export function addServeCommands(program: Command): void {
  withServeSettings(program.command("serve").description("run the controller"))
    .action(async (values) => {
      const config = readConfig(values);
      const { runController } = await import("../../controller/run.ts");
      await runController(config);
    });

  withServeSettings(program.command("demo").description("run the controller with 25 simulated APs"))
    .addHelpText(
      "after",
      "\nWithout --data-dir, the demo uses a scratch folder, deleted when it stops.",
    )
    .action(async (values) => {
      const { runDemo } = await import("../demo.ts");
      await runDemo(values);
    });
}
