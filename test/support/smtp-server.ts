import { spawn } from "node:child_process";
import { once } from "node:events";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import process from "node:process";
import { findProgram, until } from "./harness.ts";

export const SMTP_LOGIN = { username: "mailer", password: "hush-hush" };

const HANDLER = `
from base64 import b64decode
from aiosmtpd.handlers import Mailbox
from aiosmtpd.smtp import AuthResult

class Handler(Mailbox):
    async def auth_PLAIN(self, server, args):
        known = b64decode(args[1]) == b"\\0${SMTP_LOGIN.username}\\0${SMTP_LOGIN.password}"
        return AuthResult(success=known, handled=False)

    async def handle_RCPT(self, server, session, envelope, address, options):
        if address.startswith("nobody@"):
            return "550 No such user"
        envelope.rcpt_tos.append(address)
        return "250 OK"
`;

/** Debian's aiosmtpd on loopback. `mails` gives what it has accepted. */
export async function startSmtp(folder, ...flags) {
  const maildir = folder.file(crypto.randomUUID());
  writeFileSync(folder.file("handler.py"), HANDLER);
  const child = spawn(
    findProgram("aiosmtpd"),
    ["-n", "-dd", "-l", "127.0.0.1:0", ...flags, "-c", "handler.Handler", maildir],
    { env: { PYTHONPATH: folder.path } },
  );
  const exited = once(child, "close");
  let printed = "";
  child.stderr.on("data", (chunk) => printed += chunk);
  const [, port] = await until(() => {
    if (child.exitCode !== null) throw new Error(`aiosmtpd exited: ${printed}`);
    return /laddr=\('127.0.0.1', (\d+)\)/.exec(printed);
  });
  return {
    port: Number(port),
    mails: () =>
      readdirSync(`${maildir}/new`).map((name) =>
        readFileSync(`${maildir}/new/${name}`, "utf8").replaceAll("=\n", "")
      ),
    async [Symbol.asyncDispose]() {
      process.kill(child.pid, "SIGKILL");
      await exited;
    },
  };
}
