import type { Endpoint } from "../domain/nodes/events.ts";

const RECONNECT_STEP_MS = 10_000;

const addressOf = ({ host, port }: Endpoint): string => `${host}:${port}`;

/** Whom a simulated AP dials next. With no endpoint list, it is always its gateway. */
export class DiallingPlan {
  #endpoints: Endpoint[] = [];
  #untried: string[] = [];
  #rounds = 0;
  current: string;

  constructor(private gateway: string, private readonly random: () => number) {
    this.current = gateway;
  }

  /** At power-on, any known node will do. */
  boot(): void {
    const known = this.#endpoints.map(addressOf);
    this.current = known[Math.floor(this.random() * known.length)] ?? this.gateway;
    this.connected();
  }

  connected(): void {
    this.#rounds = 0;
    this.#untried = this.#alternatives();
  }

  /** Picks the next address after a loss, and says how long to wait: only after trying them all. */
  next(): number {
    const untried = this.#untried.shift();
    if (untried) {
      this.current = untried;
      return 0;
    }
    const [first, ...rest] = [...this.#alternatives(), this.current];
    [this.current, this.#untried] = [first!, rest];
    return ++this.#rounds * RECONNECT_STEP_MS;
  }

  /** Takes a new list. True if the AP must leave at once for the intended node. */
  learn(endpoints: Endpoint[], intendedNode: string | null): boolean {
    this.#endpoints = endpoints;
    this.#untried = this.#alternatives();
    const intended = endpoints.find(({ name }) => name === intendedNode);
    if (!intended || addressOf(intended) === this.current) return false;
    this.#untried = [...new Set([addressOf(intended), ...this.#untried, this.current])];
    return true;
  }

  /** What the move script does on stock firmware. */
  repoint(gateway: string): void {
    this.gateway = gateway;
    this.#untried = [gateway];
  }

  /** The list from the current node onwards, and last the address that the AP first knew. */
  #alternatives(): string[] {
    const known = this.#endpoints.map(addressOf);
    const from = known.indexOf(this.current) + 1;
    const inTurn = new Set([...known.slice(from), ...known.slice(0, from), this.gateway]);
    return [...inTurn].filter((address) => address !== this.current);
  }
}
