import type { RecordedEvent } from "../../domain/event.ts";
import type { Endpoint } from "../../domain/nodes/events.ts";
import * as nodes from "../../domain/nodes/state.ts";
import { NODES_STREAM } from "../../domain/streams.ts";
import { newOrigin } from "../origin.ts";
import type { Cancel } from "../ports/clock.ts";
import { newId } from "../random.ts";
import type { Reactor } from "../reactors/reactor.ts";
import { Reconciler } from "../reactors/reconciler.ts";
import { type Services, systemActor } from "../services.ts";
import { Heartbeats } from "./heartbeats.ts";
import { nodeSubject } from "./subjects.ts";

const HELLO_TIMEOUT_MS = 2_000;

/** This node's place among the nodes: it joins, stays listed, and takes the lease when it is free. */
export class Membership implements Reactor {
  readonly run: nodes.NodeRun;
  readonly #state: nodes.NodesState;
  readonly #reconciler: Reconciler;
  readonly #superseded = Promise.withResolvers<Error>();
  readonly #stopAnswering: Cancel;
  #joined: { endpoint: Endpoint; heartbeats: Heartbeats } | undefined;

  /** A node that is `alone` holds the only lock on its log. Its restarts add no events. */
  constructor(private readonly services: Services, private readonly alone: boolean) {
    this.run = { name: services.node, instance: alone ? "alone" : newId() };
    this.#state = services.ledger.models.nodes;
    this.#reconciler = new Reconciler("membership", services, () => this.#reconcile());
    this.#stopAnswering = services.bus.respond(nodeSubject(this.run.instance, "hello"), () => true);
  }

  /** Resolves if another process takes this node's name. This one must then stop. */
  get superseded(): Promise<Error> {
    return this.#superseded.promise;
  }

  isUp(): boolean {
    return this.#joined !== undefined && nodes.isUp(this.#state, this.run);
  }

  holdsLease(): boolean {
    return this.isUp() && nodes.holdsLease(this.#state, this.run);
  }

  isHealthy(node: nodes.Node): boolean {
    return this.#joined?.heartbeats.isHealthy(node) ?? false;
  }

  /** Why this node takes no new AP connections, or null. */
  whyNotAccept(): string | null {
    const off = this.#state.members.get(this.run.name)?.useForWss === false;
    return off ? `Node ${this.run.name} is not used for WSS management; dial another` : null;
  }

  async join(endpoint: Endpoint): Promise<void> {
    await this.#requireFreeName();
    await this.#start(endpoint, this.alone ? "alone" : "joining");
    await this.#takeFreeLease();
    this.#joined = { endpoint, heartbeats: new Heartbeats(this.services, this.run) };
    this.#reconciler.check("self");
  }

  onEvent = (event: RecordedEvent): void => {
    if (event.stream === NODES_STREAM) this.#reconciler.check("self");
  };

  async stop(): Promise<void> {
    const { ledger, store } = this.services;
    await this.#reconciler.stop();
    await this.#joined?.heartbeats.stop();
    this.#stopAnswering();
    // If this cannot be written, the others find the node lost instead.
    if (this.alone || store.problem()) return;
    await ledger.nodes({ type: "StopNode", run: this.run }, this.#origin()).catch(() => {});
  }

  async #requireFreeName(): Promise<void> {
    const namesake = this.#state.members.get(this.run.name);
    if (this.alone || namesake?.status !== "up") return;
    const answers = await this.services.bus
      .request(nodeSubject(namesake.instance, "hello"), null, { timeoutMs: HELLO_TIMEOUT_MS })
      .catch(() => false);
    if (answers) throw this.#nameInUse("is already running");
  }

  async #reconcile(): Promise<void> {
    if (!this.#joined) return;
    const { instance = this.run.instance } = this.#state.members.get(this.run.name) ?? {};
    if (instance !== this.run.instance) {
      return this.#superseded.resolve(this.#nameInUse("has started elsewhere"));
    }
    if (!this.isUp()) {
      this.services.log.warn("This node was taken for lost; joining again");
      await this.#start(this.#joined.endpoint, "rejoining");
    }
    await this.#takeFreeLease();
  }

  #start(endpoint: Endpoint, as: "alone" | "joining" | "rejoining"): Promise<unknown> {
    const { instance } = this.run;
    return this.services.ledger.nodes(
      { type: "StartNode", endpoint, instance, as },
      this.#origin(),
    );
  }

  #takeFreeLease(): Promise<unknown> {
    const command = { type: "TakeLease", run: this.run, from: null } as const;
    return this.services.ledger.nodes(command, this.#origin());
  }

  #origin(): ReturnType<typeof newOrigin> {
    return newOrigin(systemActor(this.services));
  }

  #nameInUse(how: string): Error {
    return new Error(
      `A node named ${JSON.stringify(this.run.name)} ${how}; give each its own AIRLEDGER_NODE_NAME`,
    );
  }
}
