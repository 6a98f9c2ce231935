// The commands that only an AP on a gateway is given.
import { Refusal } from "../shared/errors.ts";
import { sameContent } from "../shared/fingerprint.ts";
import type { Capabilities } from "./capabilities.ts";
import type { AccessPointEvent } from "./events.ts";
import { type AccessPointState, isOpenPush } from "./state.ts";
import type { Uplink } from "./uplink.ts";

export type MembershipCommand =
  | {
    type: "Import";
    gatewayId: string;
    firmware: string | null;
    capabilities: Capabilities | null;
  }
  | { type: "NoteUplink"; uplink: Uplink | null }
  | { type: "StartTakeover" }
  | { type: "FailTakeover"; reason: string }
  | { type: "RenumberConfiguration"; uuid: number; to: number }
  | { type: "NoteGatewayRefusal"; uuid: number; reason: string };

export function decideMembership(
  state: AccessPointState,
  command: MembershipCommand,
): AccessPointEvent[] {
  const { id, takeover } = state.gateway;
  switch (command.type) {
    case "Import": {
      const { gatewayId, firmware, capabilities } = command;
      if (id === gatewayId) return [];
      if (state.session) throw new Refusal("conflict", "It is connected by another way");
      const imported = { type: "AccessPointImported", data: { gatewayId, firmware } } as const;
      return capabilities
        ? [imported, { type: "CapabilitiesReported", data: capabilities }]
        : [imported];
    }
    case "NoteUplink": {
      const { uplink } = command;
      // What a gateway says of an AP that has left it is old news.
      if (id === null || sameContent(uplink, state.gateway.uplink)) return [];
      return [{ type: "UplinkFound", data: { uplink } }];
    }
    case "StartTakeover":
      if (takeover?.status !== "running") return [{ type: "TakeoverStarted", data: {} }];
      throw new Refusal("conflict", `The AP has been on its way since ${takeover.startedAt}`);
    case "FailTakeover":
      if (takeover?.status !== "running") return [];
      return [{ type: "TakeoverFailed", data: { reason: command.reason } }];
    case "RenumberConfiguration": {
      const { uuid, to } = command;
      if (!isOpenPush(state.lastPush, uuid) || to === uuid) return [];
      return [{ type: "ConfigurationRenumbered", data: { uuid, to } }];
    }
    case "NoteGatewayRefusal": {
      const { uuid, reason } = command;
      if (!isOpenPush(state.lastPush, uuid)) return [];
      return [{ type: "ConfigurationRejected", data: { uuid, reason, details: [] } }];
    }
  }
}
