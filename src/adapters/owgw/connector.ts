import type { Clock } from "../../app/ports/clock.ts";
import type { GatewayConnector } from "../../app/ports/gateway.ts";
import { RestApi } from "./rest-api.ts";
import { SignedIn } from "./security.ts";

export function owgwConnector(clock: Clock): GatewayConnector {
  return {
    open(access) {
      const client = new SignedIn(access, clock);
      return { until: (signal) => new RestApi(client, signal), close: () => client.close() };
    },
    listen: async (...given) => (await import("./kafka.ts")).listenToKafka(...given),
  };
}
