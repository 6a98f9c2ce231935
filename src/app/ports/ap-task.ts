/** Where an AP dials. */
interface Gateway {
  host: string;
  port: number;
}

interface EnrollmentValues extends Gateway {
  serial: string;
  token: string;
  /** The AP's key may be known to others, so it makes another. */
  newKey: boolean;
}

/**
 * Work for an AP's shell. `ca` is the SHA-256 of the CA that the controller's port shows, and
 * `names` are the host names of all nodes.
 */
export type ApTask =
  | { step: "identify" | "blink" | "flash" | "release" | "remove-agent" }
  | { step: "agent"; agentVersion: string; names: string[] }
  /** `now` is in seconds. */
  | { step: "ntp"; ntp: string[]; now: number }
  | { step: "check-image"; sha256: string }
  /** Lines of /etc/hosts. */
  | { step: "hosts"; hosts: string[] }
  | { step: "trust"; ca: string } & Gateway
  | { step: "enrol" } & EnrollmentValues
  | { step: "gateway"; names: string[] } & Gateway
  | {
    step: "adopt";
    ca: string;
    hosts: string[];
    ntp: string[];
    names: string[];
    agentVersion: string | null;
  } & EnrollmentValues
  | { step: "take-over"; ca: string; hosts: string[]; names: string[] } & EnrollmentValues
  | { step: "renew" | "retrust"; serial: string; ca: string; names: string[] }
  /** Before a stock command that flashes or resets. `archive` is what that command keeps. */
  | { step: "prepare"; archive: "/upgrade.tgz" | "/sysupgrade.tgz"; sha256: string | null };

/** The `name=value` lines that a task printed. */
export function taskOutput(text: string): Partial<Record<string, string>> {
  const pairs = text.split("\n").flatMap((line) => {
    const [, name, value] = /^([a-z]+)=(.+)$/.exec(line.trim()) ?? [];
    return name ? [[name, value]] : [];
  });
  return Object.fromEntries(pairs);
}
