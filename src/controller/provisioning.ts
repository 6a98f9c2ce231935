import { join } from "node:path";
import { AGENT_VERSION } from "../adapters/ap-tool/agent-program.ts";
import { releaseCatalogue } from "../adapters/firmware/catalogue.ts";
import { imageIntake } from "../adapters/firmware/intake.ts";
import { openDownload } from "../adapters/firmware/web-download.ts";
import type { ProvisioningTools } from "../adapters/http/routes/provisioning.ts";
import { apPortCaller } from "../adapters/lan/ap-port-caller.ts";
import { systemLan as lan } from "../adapters/lan/system-lan.ts";
import { sshClient as ssh } from "../adapters/ssh/ssh-client.ts";
import { adopter } from "../app/adoption/adopter.ts";
import { discoverer } from "../app/adoption/discoverer.ts";
import { agentSettingsDelivery } from "../app/agent/settings-delivery.ts";
import { agentDelivery } from "../app/agent/delivery.ts";
import { Enrollment } from "../app/pki/enrollment.ts";
import { fetcher } from "../app/firmware/fetcher.ts";
import { rolloutRunner } from "../app/firmware/rollout-runner.ts";
import { upgrader } from "../app/firmware/upgrader.ts";
import type { ApSessions } from "../app/link/ap-sessions.ts";
import { admission } from "../app/pki/admission.ts";
import type { Authorities } from "../app/pki/authorities.ts";
import { certificateRenewal } from "../app/pki/renewal.ts";
import type { ControllerConfig } from "./config.ts";
import type { Feature } from "./feature.ts";

export interface Provisioning extends Feature {
  enrollment: Enrollment;
  /** `endpoint` is the `host:port` that APs dial. */
  toolsFor(endpoint: string): Omit<ProvisioningTools, "sealingKeys">;
}

/** Wires discovery, adoption, certificates, firmware and the agent. */
export function createProvisioning(
  { dataDir, agent }: ControllerConfig,
  authorities: Authorities,
  sessions: ApSessions,
): Provisioning {
  const { services } = authorities;
  const enrollment = new Enrollment(services, authorities);
  const adoption = { services, ssh, lan, enrollment, agentVersion: agent ? AGENT_VERSION : null };
  const receiveImage = imageIntake(join(dataDir, "incoming"));
  return {
    enrollment,
    startOnEveryNode: () => [
      admission(services, sessions),
      certificateRenewal(services, sessions),
      upgrader(services, sessions),
      ...agent
        ? [
          agentDelivery(services, sessions, AGENT_VERSION),
          agentSettingsDelivery(services, sessions, lan, AGENT_VERSION),
        ]
        : [],
    ],
    startUnderLease: () => [
      discoverer(adoption),
      adopter(adoption),
      fetcher(services, openDownload, receiveImage),
      rolloutRunner(services),
    ],
    toolsFor: (endpoint) => ({
      ...adoption,
      authorities,
      receiveImage,
      catalogue: releaseCatalogue(openDownload, services.clock),
      endpoint,
      callApPort: apPortCaller(endpoint),
    }),
  };
}
