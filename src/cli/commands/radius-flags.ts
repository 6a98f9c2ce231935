import { type Command, InvalidArgumentError } from "commander";
import type { WlanView } from "../../adapters/http/schemas.ts";
import { secretFrom } from "../ask-secret.ts";
import { orNull, wholeNumber } from "../flags.ts";

type Server = { host: string; port?: number } | "none";

export interface RadiusOptions {
  radius?: Server;
  radiusSecret?: string;
  secondaryRadius?: Server;
  secondaryRadiusSecret?: string;
  accounting?: Server;
  accountingSecret?: string;
  secondaryAccounting?: Server;
  secondaryAccountingSecret?: string;
  accountingInterval?: number;
  nasId?: string;
}

const SERVERS = [
  ["authentication", "radius", "the RADIUS authentication server"],
  ["secondaryAuthentication", "secondaryRadius", "the one to try next, or none"],
  ["accounting", "accounting", "the RADIUS accounting server, or none"],
  ["secondaryAccounting", "secondaryAccounting", "the one to try next, or none"],
] as const;

function server(text: string): Server {
  if (text === "none") return text;
  const [, host = text, port] = /^\[(.+)\](?::(.*))?$/.exec(text) ??
    /^([^:]+):([^:]*)$/.exec(text) ?? [];
  if (!host) throw new InvalidArgumentError("It must be an address, such as 192.0.2.5:1812.");
  return { host, port: port === undefined ? undefined : wholeNumber(port) };
}

function flagOf(option: string): string {
  return `--${option.replace(/[A-Z]/, (letter) => `-${letter.toLowerCase()}`)}`;
}

export function radiusFlags(command: Command): Command {
  for (const [role, option, help] of SERVERS) {
    const flag = flagOf(option);
    const fallback = role === "authentication"
      ? "- asks for it"
      : "given an address without one, it takes --radius-secret";
    command.option(`${flag} <address[:port]>`, help, server)
      .option(`${flag}-secret <secret>`, `its shared secret; ${fallback}`);
  }
  return command.option("--accounting-interval <seconds>", "60 to 600 (at first: 300)", wholeNumber)
    .option("--nas-id <text>", "the NAS-Identifier, or none");
}

export async function radiusBody(options: RadiusOptions): Promise<object | undefined> {
  const shared = await secretFrom(options.radiusSecret, "RADIUS secret");
  const radius: Record<string, unknown> = {
    accountingIntervalSeconds: options.accountingInterval,
    nasIdentifier: orNull(options.nasId, "none"),
  };
  for (const [role, option] of SERVERS) {
    const given = options[option];
    const secret = role === "authentication"
      ? shared
      : await secretFrom(options[`${option}Secret`], `Secret for ${role}`) ?? (given && shared);
    if (given === "none") radius[role] = null;
    else if (given || secret) radius[role] = { ...given, secret };
  }
  return JSON.stringify(radius) === "{}" ? undefined : radius;
}

/** Servers that were given one secret together do not share it afterwards. */
export function warnOfOtherSecrets({ radius }: WlanView, options: RadiusOptions): void {
  for (const [role, option] of SERVERS.slice(1)) {
    if (!radius?.[role] || options[option] || options[`${option}Secret`]) continue;
    console.error(
      `Note: the ${role} server keeps its secret; ${flagOf(option)}-secret changes it.`,
    );
  }
}
