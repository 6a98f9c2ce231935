import { z } from "zod";
import { findCommand, listCommands, requestCommand } from "../../../app/access-point/commands.ts";
import type { Services } from "../../../app/runtime/services.ts";
import type { CommandName } from "../../../domain/access-point/events.ts";
import type { Api } from "../api.ts";
import { pageOf, PageQuery } from "../paging.ts";
import { CommandView } from "../schemas.ts";
import { SerialParams } from "./access-points.ts";

const COMMANDS: Record<CommandName, [id: string, summary: string]> = {
  reboot: ["rebootAccessPoint", "Reboot an access point"],
  "factory-reset": ["resetAccessPoint", "Reset an access point to its factory state"],
  "wifi-scan": ["scanWifi", "Have an access point scan for neighbouring networks"],
  "request-state": ["requestState", "Have an access point send its state now"],
  "leds-on": ["turnLedsOn", "Turn an access point's LEDs on, and end a blink"],
  "leds-off": ["turnLedsOff", "Turn an access point's LEDs off, and end a blink"],
  release: [
    "releaseAccessPoint",
    "Give an access point back its birth certificate, reset it, revoke ours and delete it",
  ],
  blink: ["blinkLeds", "Blink an access point's LEDs for 5 minutes"],
};

const ResetBody = z.strictObject({
  keepController: z.boolean().optional().describe(
    "Keep the certificate, the controller's address and the configuration. Otherwise it may " +
      "need adopting again",
  ),
});
const NOTHING = z.strictObject({});

export function addCommandRoutes(api: Api, services: Services): void {
  for (const command of Object.keys(COMMANDS) as CommandName[]) {
    const [id, summary] = COMMANDS[command];
    const resets = command === "factory-reset";
    api.add({
      route: `POST /access-points/{serial}/${command}`,
      id,
      summary: `${summary}. Its outcome follows under /commands`,
      role: "operator",
      params: SerialParams,
      body: (resets ? ResetBody : NOTHING) as z.ZodType<z.infer<typeof ResetBody>>,
      bodyIsOptional: true,
      returns: CommandView,
      status: 202,
    }, ({ params, body, origin }) => {
      const keepController = resets ? body.keepController ?? false : null;
      return requestCommand(services, params.serial, { command, keepController }, origin);
    });
  }

  api.add({
    route: "GET /access-points/{serial}/commands",
    id: "listCommands",
    summary: "List an access point's commands: those under way, then the rest, newest first",
    role: "auditor",
    params: SerialParams,
    query: PageQuery,
    returns: pageOf(CommandView),
  }, ({ params, query }) => listCommands(services, params.serial, query));

  api.add({
    route: "GET /access-points/{serial}/commands/{id}",
    id: "getCommand",
    summary: "Show a command and its outcome",
    role: "auditor",
    params: SerialParams.extend({ id: z.string().max(64) }),
    returns: CommandView,
  }, ({ params }) => findCommand(services, params.serial, params.id));
}
