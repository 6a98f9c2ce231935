import { type Command, Option } from "commander";
import { namesOf, readConfig, SERVE_SETTINGS } from "../controller/config.ts";

function withServeSettings(command: Command): Command {
  for (const [setting, help] of Object.entries(SERVE_SETTINGS)) {
    const { flag, variable } = namesOf(setting);
    command.addOption(new Option(`${flag} <value>`, help).env(variable));
  }
  return command;
}

/** The controller is loaded only here, so that the other commands start quickly. */
export function addServeCommands(program: Command): void {
  withServeSettings(program.command("serve").description("run the controller"))
    .action(async (values) => {
      const config = readConfig(values);
      const { runController } = await import("../controller/run.ts");
      await runController(config);
    });

  withServeSettings(program.command("demo").description("run the controller with 25 simulated APs"))
    .addHelpText("after", "\nWithout --data-dir, the demo's data is deleted when it stops.")
    .action(async (values) => {
      const { runDemo } = await import("../demo.ts");
      await runDemo(values);
    });
}
