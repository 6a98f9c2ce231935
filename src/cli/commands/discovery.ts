import { Argument, type Command } from "commander";
import type { DiscoveryView } from "../../adapters/http/routes/discoveries.ts";
import type { DhcpView } from "../../adapters/http/routes/doctor.ts";
import type { SshCredentialView } from "../../adapters/http/routes/ssh-credentials.ts";
import { readBytes, readTextFile } from "../../adapters/system/text-file.ts";
import { DHCP_SERVERS, type DhcpServer } from "../../domain/discovery/dhcp.ts";
import { path, withQuery } from "../api-client.ts";
import { askSecret } from "../ask-secret.ts";
import { commaList, wholeNumber } from "../flags.ts";
import { follow } from "../follow.ts";
import { type Columns, table } from "../output.ts";
import { asTable, type Remote, remote } from "../remote.ts";

interface Options {
  port?: number;
  wait: boolean;
  prefix: string[];
  in?: string[];
}

const COLUMNS: Columns<DiscoveryView> = {
  ID: (run) => run.id,
  SOURCE: (run) => run.source,
  STATUS: (run) => run.status,
  PROBED: ({ probed, total }) => `${probed} of ${total}`,
  FOUND: (run) => run.found,
};

function report(run: DiscoveryView): string {
  const findings = table(run.findings, {
    ADDRESS: (finding) => finding.address,
    AP: (finding) => finding.serial,
    OUTCOME: (finding) => finding.outcome,
    DETAIL: (finding) => finding.detail,
  });
  const next = run.found > 0
    ? "Those found are blinking. `airledger ap approve <mac>` adopts a pending one, and `ap adopt <mac>` any other."
    : run.source === "mac" && run.findings.length === 0 && run.status === "done"
    ? "The AP is listed, but was not found. Say where to look with --in <range>."
    : run.total === 0
    ? "No current entry has such a MAC."
    : "";
  return [table([run], COLUMNS), run.findings.length > 0 && findings, next].filter(Boolean).join(
    "\n\n",
  );
}

function starts(command: Command, start: (call: Remote<Options>) => Promise<DiscoveryView>): void {
  remote(
    command.option("--port <port>", "the APs' SSH port (default: 22)", wholeNumber)
      .option("--no-wait", "start it and return"),
    async (call: Remote<Options>) =>
      follow(
        await start(call),
        ({ id }) => call.api.send("GET", `/discoveries/${id}`),
        ({ status, probed, total, found }) =>
          status === "running" && call.options.wait
            ? `${probed} of ${total}, found ${found}`
            : null,
      ),
    report,
  );
}

function addCredentialCommands(program: Command): void {
  const group = program.command("ssh-credential").description("store logins for adopting APs");
  const columns: Columns<SshCredentialView> = {
    NAME: (one) => one.name,
    USER: (one) => one.username,
    KIND: (one) => one.kind,
  };
  remote(
    group.command("list").description("list them"),
    ({ api }) => api.list<SshCredentialView>("/ssh-credentials"),
    asTable(columns),
  );
  remote(
    group.command("add").description("store one; it asks for the password").argument("<name>")
      .option("--username <name>", "(default: root)").option(
        "--key <file>",
        "a private key instead",
      ),
    async ({ api, args: [name], options: { username, key } }: Remote<Record<string, string>>) => {
      const secret = key
        ? { privateKey: readTextFile(key) }
        : { password: await askSecret("Password") };
      return api.send<SshCredentialView>("POST", "/ssh-credentials", { name, username, ...secret });
    },
    (one) => table([one], columns),
  );
  remote(
    group.command("delete").description("delete one").argument("<name>"),
    async ({ api, args }) =>
      api.send(
        "DELETE",
        `/ssh-credentials/${await api.idOf("/ssh-credentials", "credential", args[0])}`,
      ),
    () => "Deleted.",
  );
}

export function addDiscoveryCommands(program: Command): void {
  const group = program.command("discover").description(
    "find APs, which then blink and are pending",
  );
  const byPrefix = (command: Command): Command =>
    command.requiredOption("--prefix <prefixes>", "of MACs, such as 90:3c:b3,d4:ba:ba", commaList);

  starts(
    group.command("scan").description("at addresses or in CIDR ranges").argument("<ranges...>"),
    ({ api, args, options: { port } }) =>
      api.send("POST", "/discoveries", { ranges: args.flatMap(commaList), port }),
  );
  starts(
    byPrefix(
      group.command("leases").description("in a dnsmasq, Kea or ISC lease file").argument("<file>"),
    ),
    ({ api, args: [file], options: { prefix, port } }) => {
      const route = withQuery("/discoveries/leases", { prefixes: prefix.join(","), port });
      return api.send("POST", route, readBytes(file), { contentType: "text/plain" });
    },
  );
  starts(
    byPrefix(group.command("neighbours").description("in the controller's neighbour table")),
    ({ api, options: { prefix, port } }) =>
      api.send("POST", "/discoveries/neighbours", { prefixes: prefix, port }),
  );
  starts(
    group.command("mac").description("by the MAC on its label").argument("<mac>")
      .option("--in <ranges>", "where to look (default: the neighbour table)", commaList),
    ({ api, args: [mac], options }) =>
      api.send("POST", "/discoveries/mac", { mac, ranges: options.in, port: options.port }),
  );
  remote(
    group.command("list").description("list discoveries"),
    ({ api }) => api.list<DiscoveryView>("/discoveries"),
    asTable(COLUMNS),
  );
  remote(
    group.command("show").description("show what one found").argument("<id>"),
    ({ api, args }) => api.send<DiscoveryView>("GET", path`/discoveries/${args[0]}`),
    report,
  );
  remote(
    group.command("cancel").description("stop one").argument("<id>"),
    ({ api, args }) => api.send<DiscoveryView>("POST", path`/discoveries/${args[0]}/cancel`),
    report,
  );
  addCredentialCommands(program);

  const dhcp = program.command("dhcp").description(
    "print DHCP option 224 for a server, or for each",
  )
    .addArgument(new Argument("[server]").choices(DHCP_SERVERS));
  remote(
    dhcp,
    ({ api }) => api.send<DhcpView>("GET", "/dhcp"),
    ({ settings }) =>
      settings[dhcp.args[0] as DhcpServer] ??
        DHCP_SERVERS.map((server) => `# ${server}\n${settings[server]}`).join("\n\n"),
  );
}
