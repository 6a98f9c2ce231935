import type { SshLogin } from "../ports/ssh.ts";
import type { Services } from "../runtime/services.ts";

const FACTORY: SshLogin = { username: "root", password: "openwifi" };

/** In the order to try. An AP's own root password goes only to a host taken to be that AP. */
export async function loginsFor(
  { ledger: { models }, sealer }: Services,
  serial: string | null,
): Promise<SshLogin[]> {
  const own = models.network.rootPasswords.get(serial ?? "");
  const stored = [
    ...own ? [{ username: "root", password: own, privateKey: null }] : [],
    ...[...models.discovery.credentials.values()].sort((a, b) => a.id.localeCompare(b.id)),
  ];
  const opened = stored.map(async ({ username, password, privateKey }) => ({
    username,
    ...password && { password: await sealer.unseal(password) },
    ...privateKey && { privateKey: await sealer.unseal(privateKey) },
  }));
  // First, so that a new AP is sent no secret at all.
  return [FACTORY, ...await Promise.all(opened)];
}
