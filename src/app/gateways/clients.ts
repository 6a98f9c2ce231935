import { found, Refusal } from "../../domain/shared/errors.ts";
import { accessOf, type Gateway } from "../../domain/gateways/decider.ts";
import { trustBundle } from "../../domain/pki/state.ts";
import { quoted } from "../../domain/shared/text.ts";
import {
  type GatewayApi,
  type GatewayClient,
  type GatewayConnector,
  GatewayFailure,
  type Trust,
} from "../ports/gateway.ts";
import type { Services } from "../runtime/services.ts";

/** One sign-in for each gateway, shared by all that this node asks of it. */
export class GatewayClients {
  readonly #open = new Map<string, { access: string; client: GatewayClient }>();

  constructor(readonly services: Services, readonly connector: GatewayConnector) {}

  trustFor({ ca }: Gateway): Trust {
    const { pki } = this.services.ledger.models;
    return { authorities: () => ca ?? trustBundle(pki), andPublic: ca === null };
  }

  async of(gateway: Gateway, signal: AbortSignal): Promise<GatewayApi> {
    const { ledger: { models }, sealer } = this.services;
    const password = await sealer.unseal(gateway.password);
    for (const [id, { access, client }] of this.#open) {
      const wanted = id === gateway.id ? gateway : models.gateways.get(id);
      if (wanted && accessOf(wanted) === access) continue;
      client.close();
      this.#open.delete(id);
    }
    if (!this.#open.has(gateway.id)) {
      const client = this.connector.open({ ...gateway, password, trust: this.trustFor(gateway) });
      this.#open.set(gateway.id, { access: accessOf(gateway), client });
    }
    return this.#open.get(gateway.id)!.client.until(signal);
  }

  /** For a request that waits for the gateway's answer. */
  async ask<Result>(
    id: string,
    signal: AbortSignal,
    work: (api: GatewayApi) => Promise<Result>,
  ): Promise<Result> {
    const gateway = found(this.services.ledger.models.gateways, id, "gateway");
    try {
      return await work(await this.of(gateway, signal));
    } catch (error) {
      if (!(error instanceof GatewayFailure)) throw error;
      throw new Refusal("conflict", `Gateway ${quoted(gateway.name)}: ${error.message}`);
    }
  }

  close(): void {
    for (const { client } of this.#open.values()) client.close();
  }
}
