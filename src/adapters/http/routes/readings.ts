import type { EventReader } from "../../../app/events/event-queries.ts";
import type { Api } from "../api.ts";
import { addAccessPointReadings } from "./access-points.ts";
import { addAccountReadings } from "./accounts.ts";
import { addAuthorityReadings } from "./authorities.ts";
import { addCertificateReadings } from "./certificates.ts";
import { addSiteReadings } from "./change-sets.ts";
import { addDiscoveryReadings } from "./discoveries.ts";
import { addAssignmentReadings } from "./firmware-assignments.ts";
import { addFetchReadings } from "./firmware-fetches.ts";
import { addFirmwareReadings } from "./firmware.ts";
import { addFloorPlanReadings } from "./floor-plans.ts";
import { addGatewayReadings } from "./gateways.ts";
import { addNetworkReadings } from "./network.ts";
import { addNodeReadings } from "./nodes.ts";
import { addNoticeChannelReadings } from "./notice-channels.ts";
import { addNoticeReadings } from "./notices.ts";
import { addRolloutReadings } from "./rollouts.ts";
import { addSshCredentialReadings } from "./ssh-credentials.ts";
import { addSyncReadings } from "./sync.ts";
import { addTokenReadings } from "./tokens.ts";

/** The routes that the permanent streams alone can answer, and so an export too. */
export function addReadings(api: Api, log: EventReader): void {
  addAccessPointReadings(api);
  addCertificateReadings(api);
  addNetworkReadings(api);
  addSiteReadings(api);
  addSyncReadings(api);
  addDiscoveryReadings(api);
  addSshCredentialReadings(api);
  addAuthorityReadings(api);
  addFirmwareReadings(api);
  addFetchReadings(api);
  addAssignmentReadings(api);
  addRolloutReadings(api);
  addFloorPlanReadings(api);
  addNoticeReadings(api, log);
  addNoticeChannelReadings(api);
  addNodeReadings(api);
  addGatewayReadings(api);
  addAccountReadings(api);
  addTokenReadings(api);
}
