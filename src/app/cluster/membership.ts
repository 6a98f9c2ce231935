import type { RecordedEvent } from "../../domain/shared/event.ts";
import { nameInUse } from "../../domain/nodes/decider.ts";
import type { Endpoint } from "../../domain/nodes/events.ts";
import * as nodes from "../../domain/nodes/state.ts";
import { NODES_STREAM } from "../../domain/streams.ts";
import type { Cancel } from "../ports/clock.ts";
import { newId } from "../runtime/random.ts";
import type { Reactor } from "../runtime/reactor.ts";
import { Reconciler } from "../runtime/reconciler.ts";
import { type Services, systemOrigin } from "../runtime/services.ts";
import { Heartbeats } from "./heartbeats.ts";
import { findRunning } from "./roll-call.ts";
import { nodeSubject } from "./subjects.ts";

/** "alone" holds the only lock on a SQLite log. "without-bus" has no way to reach another node. */
export type Deployment = "alone" | "without-bus" | "cluster";

/** This node's place among the nodes: it joins, stays listed, and takes the lease when it is free. */
export class Membership implements Reactor {
  readonly run: nodes.NodeRun;
  readonly #state: nodes.NodesState;
  readonly #reconciler: Reconciler;
  readonly #superseded = Promise.withResolvers<Error>();
  readonly #stopAnswering: Cancel;
  #joined: { endpoint: Endpoint; heartbeats: Heartbeats } | undefined;

  constructor(private readonly services: Services, private readonly deployment: Deployment) {
    this.run = { name: services.node, instance: deployment === "alone" ? nodes.ALONE : newId() };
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
    const replacing = this.#state.members.get(this.run.name)?.instance ?? null;
    await this.#requireRoom();
    await this.#start(endpoint, replacing);
    if (nodes.endpoints(this.#state).length === 0) {
      this.services.log.warn("No running node takes APs; see `airledger node update --wss on`");
    }
    await this.#takeFreeLease();
    this.#joined = { endpoint, heartbeats: new Heartbeats(this.services, this.run) };
    this.#reconciler.check("self");
  }

  onEvent = (event: RecordedEvent): void => {
    if (event.stream === NODES_STREAM) this.#reconciler.check("self");
    if (event.type === "RollCalled") this.#joined?.heartbeats.beatInLog().catch(() => {});
  };

  async stop(): Promise<void> {
    const { ledger, store } = this.services;
    await this.#reconciler.stop();
    await this.#joined?.heartbeats.stop();
    this.#stopAnswering();
    // If this cannot be written, the others find the node lost instead.
    if (this.deployment === "alone" || store.problem()) return;
    await ledger.execute("nodes", { type: "StopNode", run: this.run }, systemOrigin(this.services))
      .catch(
        () => {},
      );
  }

  async #requireRoom(): Promise<void> {
    if (this.deployment === "alone") return;
    const rivals = [...this.#state.members.values()].filter(({ name, status, instance }) =>
      status === "up" && instance !== nodes.ALONE &&
      (name === this.run.name || this.deployment === "without-bus")
    );
    const running = await findRunning(this.services, rivals);
    if (!running) return;
    if (running.name === this.run.name) throw nameInUse(running.name);
    throw new Error(`Node ${running.name} is running on this log; nodes need AIRLEDGER_NATS_URL`);
  }

  async #reconcile(): Promise<void> {
    if (!this.#joined) return;
    const { instance = this.run.instance } = this.#state.members.get(this.run.name) ?? {};
    if (instance !== this.run.instance) {
      return this.#superseded.resolve(nameInUse(this.run.name));
    }
    if (!this.isUp()) {
      this.services.log.warn("This node was taken for lost; joining again");
      await this.#start(this.#joined.endpoint, this.run.instance);
    }
    await this.#takeFreeLease();
  }

  #start(endpoint: Endpoint, replacing: string | null): Promise<unknown> {
    const start = {
      endpoint,
      instance: this.run.instance,
      replacing,
      onlyNode: this.deployment !== "cluster",
    };
    return this.services.ledger.execute(
      "nodes",
      { type: "StartNode", ...start },
      systemOrigin(this.services),
    );
  }

  #takeFreeLease(): Promise<unknown> {
    const command = { type: "TakeLease", run: this.run, from: null } as const;
    return this.services.ledger.execute("nodes", command, systemOrigin(this.services));
  }
}
