import type { AdoptionTools } from "../../../app/adoption/steps.ts";
import type { DoctorTools } from "../../../app/doctor/controller-checks.ts";
import type { SealingKeys } from "../../../app/pki/key-rotation.ts";
import type { Catalogue, ReceiveImage } from "../../../app/ports/firmware.ts";
import type { Api } from "../api.ts";
import { addAdoptionRoutes } from "./adoption.ts";
import { addAuthorityRoutes } from "./authorities.ts";
import { addCertificateRoutes } from "./certificates.ts";
import { addDiscoveryRoutes } from "./discoveries.ts";
import { addDoctorRoutes } from "./doctor.ts";
import { addAssignmentRoutes } from "./firmware-assignments.ts";
import { addFetchRoutes } from "./firmware-fetches.ts";
import { addFirmwareRoutes } from "./firmware.ts";
import { addRolloutRoutes } from "./rollouts.ts";
import { addSshCredentialRoutes } from "./ssh-credentials.ts";

export interface ProvisioningTools extends AdoptionTools, DoctorTools {
  sealingKeys: SealingKeys;
  receiveImage: ReceiveImage;
  catalogue: Catalogue;
}

/** The routes for discovery, adoption, certificates and firmware. */
export function addProvisioningRoutes(api: Api, tools: ProvisioningTools): void {
  const { services } = tools;
  addDiscoveryRoutes(api, tools);
  addSshCredentialRoutes(api, tools);
  addAdoptionRoutes(api, tools);
  addAuthorityRoutes(api, tools.authorities);
  addCertificateRoutes(api, services, tools.sealingKeys);
  addFirmwareRoutes(api, services, tools.receiveImage);
  addFetchRoutes(api, services, tools.catalogue);
  addAssignmentRoutes(api, services);
  addRolloutRoutes(api, services);
  addDoctorRoutes(api, tools);
}
