import type { FirmwareImage, Rollout } from "../../domain/firmware/model.ts";
import { scopeKey } from "../../domain/firmware/state.ts";
import type { Models } from "../models/models.ts";

export interface RequiredFirmware {
  image: FirmwareImage;
  rollout: Rollout;
  source: "access-point" | "profile";
}

export function modelOf({ accessPoints }: Models, serial: string): string | null {
  const state = accessPoints.get(serial);
  return state?.capabilities?.compatible ?? state?.ssh.sighting?.compatible ?? null;
}

/** The AP's own assignment, or else its profile's for its model. */
export function requiredFirmware(
  models: Models,
  serial: string,
  model = modelOf(models, serial),
): RequiredFirmware | null {
  const { assignments, images, rollouts } = models.firmware;
  const listed = assignments.size > 0 && models.network.accessPoints.get(serial);
  if (!listed) return null;
  const own = assignments.get(scopeKey({ serial, registrationId: listed.registrationId }));
  const shared = { profileId: listed.profileId, compatibility: model?.toLowerCase() ?? "" };
  const assignment = own ?? assignments.get(scopeKey(shared));
  return assignment
    ? {
      image: images.get(assignment.firmwareId)!,
      rollout: rollouts.get(assignment.rolloutId)!,
      source: own ? "access-point" : "profile",
    }
    : null;
}

export function whyUnfit({ compatibilities }: FirmwareImage, model: string | null): string | null {
  if (model === null) return "The AP has not said what model it is";
  return compatibilities.includes(model.toLowerCase())
    ? null
    : `The image is for ${compatibilities.join(", ")}, and the AP is a ${model}`;
}
