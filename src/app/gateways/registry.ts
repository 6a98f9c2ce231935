import type { GatewayChange } from "../../domain/gateways/decider.ts";
import type { GatewaySettings } from "../../domain/gateways/events.ts";
import type { GatewayChanges, NewGateway } from "../../domain/gateways/input.ts";
import { patched } from "../../domain/shared/json.ts";
import type { Origin } from "../runtime/origin.ts";
import type { ProjectionRunner } from "../runtime/projection-runner.ts";
import { newId } from "../runtime/random.ts";
import type { Services } from "../runtime/services.ts";
import { finishesWithin } from "../runtime/timing.ts";

const FIRST_CONTACT_MS = 12_000;

const DEFAULTS: Omit<GatewaySettings, "id" | "name" | "url" | "username" | "password"> = {
  gatewayUrl: null,
  ca: null,
  serverName: null,
  telemetry: true,
  allowUpdates: true,
  pollSeconds: 10,
  kafka: null,
};

/** Each change waits a little for the first contact, so that its answer says if it works. */
export class GatewayRegistry {
  constructor(
    private readonly services: Services,
    private readonly projections: Pick<ProjectionRunner, "onEvent">,
  ) {}

  async register(
    { name, url, username, password, ...optional }: NewGateway,
    origin: Origin,
  ): Promise<string> {
    const { ledger, sealer } = this.services;
    const required = { id: newId(), name, url, username, password: await sealer.seal(password) };
    const settings = { ...required, ...patched(DEFAULTS, optional) };
    await ledger.execute("gateways", { type: "RegisterGateway", settings }, origin);
    await this.#firstContact(settings.id);
    return settings.id;
  }

  async change(id: string, { password, ...plain }: GatewayChanges, origin: Origin): Promise<void> {
    const { ledger, sealer } = this.services;
    const wanted: GatewayChange = {
      ...plain,
      ...password && { password: await sealer.seal(password) },
    };
    await ledger.execute("gateways", { type: "ChangeGateway", id, wanted }, origin);
    await this.#firstContact(id);
  }

  async #firstContact(id: string): Promise<void> {
    const { ledger: { models }, clock } = this.services;
    const { promise, resolve } = Promise.withResolvers<void>();
    const look = (): void => models.gateways.get(id)?.status === null ? undefined : resolve();
    const stopLooking = this.projections.onEvent(look);
    look();
    await finishesWithin(clock, FIRST_CONTACT_MS, promise);
    stopLooking();
  }
}
