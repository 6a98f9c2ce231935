import { scratch } from "./harness.ts";
import { ADMIN_TOKEN } from "./operator.ts";
import { AIRLEDGER, output, run } from "./processes.ts";
import { startSite } from "./site.ts";

/** `cli` runs as an administrator and must succeed. `attempt` has no token, and may fail. */
export async function withCli(body) {
  using home = scratch();
  await using site = await startSite();
  const call = (start, token) => (line, input, env) =>
    start([...AIRLEDGER, ...line.split(" ")], {
      input,
      env: { XDG_CONFIG_HOME: home.path, AIRLEDGER_URL: site.url, AIRLEDGER_TOKEN: token, ...env },
    });
  await body({ site, home, cli: call(output, ADMIN_TOKEN), attempt: call(run, "") });
}
