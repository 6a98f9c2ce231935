import { type Command, Option } from "commander";
import type { AdoptionCommand } from "../../adapters/http/routes/adoption.ts";
import type { CertificateView } from "../../adapters/http/routes/certificates.ts";
import type { Diagnosis } from "../../adapters/http/routes/doctor.ts";
import type { AccessPointView } from "../../adapters/http/schemas.ts";
import type { Page } from "../../adapters/http/paging.ts";
import { RevocationReason } from "../../domain/access-point/identity.ts";
import { path, type Query, withQuery } from "../api-client.ts";
import { wholeNumber } from "../flags.ts";
import { failAfterPrinting, follow } from "../follow.ts";
import { printable, table } from "../output.ts";
import { asTable, type Remote, remote } from "../remote.ts";

function steps({ adoption, approval, serial }: AccessPointView): string {
  if (!adoption) return "It has not been adopted over SSH.";
  const rows = table(adoption.steps, {
    STEP: (one) => one.step,
    STATUS: (one) => one.status,
    DETAIL: (one) => one.detail,
  });
  const pending = adoption.status === "adopted" && approval === "pending";
  const next = pending ? ` It is pending until \`airledger ap approve ${serial}\`.` : "";
  return `${rows}\n\nAdoption at ${adoption.address}: ${adoption.status}.${next}`;
}

async function followAdoption(
  { api, options }: Remote<Query>,
  first: AccessPointView,
): Promise<AccessPointView> {
  const last = await follow(
    first,
    ({ serial }) => api.send("GET", `/access-points/${serial}`),
    ({ adoption }) =>
      adoption?.status === "running" && options.wait
        ? adoption.steps.find(({ status }) => status === "running")?.step ?? "waiting"
        : null,
  );
  if (last.adoption && !["running", "adopted"].includes(last.adoption.status)) failAfterPrinting();
  return last;
}

const certificates = asTable<CertificateView>({
  NUMBER: (one) => one.serialNumber,
  UNTIL: (one) => one.notAfter,
  CA: (one) => one.authorityId.slice(0, 12),
  "IN USE": (one) => one.presented && !one.revoked,
  REVOKED: ({ revoked }) => revoked && `${revoked.time} (${revoked.reason})`,
});

function diagnosis({ checks }: Diagnosis): string {
  return checks.flatMap(({ check, status, finding, advice }) => [
    `${status.padEnd(9)}${check.padEnd(14)}${finding}`,
    ...advice ? [`${"".padEnd(23)}-> ${advice}`] : [],
  ]).map(printable).join("\n");
}

export function addAdoptionCommands(program: Command, group: Command): void {
  const forOne = (name: string, help: string): Command =>
    group.command(name).description(help).argument("<mac>", "its MAC or serial");
  const routeOf = ({ args }: Remote<unknown>): string => path`/access-points/${args[0]}`;

  remote(
    forOne("adopt", "adopt it over SSH")
      .option("--address <address>", "(default: where it was last found)")
      .option("--port <port>", "its SSH port", wholeNumber)
      .option("--accept-host-key", "pin the host key that it has now, as after a reset")
      .option("--no-wait", "start it and return"),
    async (call: Remote<Query>) => {
      const { wait: _, ...body } = call.options;
      return followAdoption(call, await call.api.send("POST", `${routeOf(call)}/adopt`, body));
    },
    steps,
  );
  remote(
    forOne("adoption", "show the steps of its adoption")
      .option("--wait", "until it has ended").option("--cancel", "stop it"),
    async (call: Remote<Query>) =>
      call.options.cancel
        ? call.api.send<AccessPointView>("POST", `${routeOf(call)}/adopt/cancel`)
        : followAdoption(call, await call.api.send("GET", routeOf(call))),
    steps,
  );
  remote(
    forOne("command", "print a line that adopts it from its own shell"),
    (call) => call.api.send<AdoptionCommand>("POST", `${routeOf(call)}/adoption-command`),
    ({ command }) => command,
  );
  remote(
    forOne("certificates", "list its certificates"),
    (call) => call.api.send<Page<CertificateView>>("GET", `${routeOf(call)}/certificates`),
    certificates,
  );
  remote(
    forOne("renew", "renew its certificate now"),
    (call) => call.api.send("POST", `${routeOf(call)}/certificates/renew`),
    () =>
      "It is renewed as soon as it is approved and online. `ap certificates` shows the new one.",
  );
  remote(
    forOne("revoke", "revoke its certificates and drop it")
      .addOption(new Option("--reason <reason>").choices(RevocationReason.options))
      .option("--yes", "go ahead"),
    (call: Remote<Query>) => {
      const { yes, reason } = call.options;
      if (!yes) {
        throw new Error(`This cuts ${call.args[0]} off until it is adopted again. Add --yes`);
      }
      return call.api.send<Page<CertificateView>>("POST", `${routeOf(call)}/certificates/revoke`, {
        reason,
      });
    },
    certificates,
  );
  remote(
    program.command("doctor").description("check the CA, name, DNS, clock, EST and mTLS")
      .argument("[mac]", "and why this AP is not online"),
    async ({ api, args: [serial] }) => {
      const route = withQuery("/doctor", { serial, now: new Date().toISOString() });
      const result = await api.send<Diagnosis>("GET", route);
      if (result.status === "failed") failAfterPrinting();
      return result;
    },
    diagnosis,
  );
}
