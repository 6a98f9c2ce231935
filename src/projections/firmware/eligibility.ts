// Whether an AP should get an image. Every way to an upgrade asks here.
import { runningAdoption } from "../../domain/access-point/adoption.ts";
import { isOpen } from "../../domain/access-point/upgrade.ts";
import type { FirmwareImage } from "../../domain/firmware/model.ts";
import { compareToBuild, compareVersions, versionIn } from "../../domain/firmware/version.ts";
import { whyReadOnly } from "../gateways/membership.ts";
import { accessPointState, type Models } from "../models/models.ts";
import { modelOf, requiredFirmware, whyUnfit } from "./required.ts";

export function whyNotHigher(image: FirmwareImage, reported: string | null): string | null {
  const runs = (): string => versionIn(reported) ?? "an unknown version";
  switch (compareToBuild(image, reported)) {
    case "behind":
      return null;
    case "current":
      return "The AP runs it already";
    case "ahead":
      return `The AP runs ${runs()}, which is higher than ${image.version}`;
    case "unordered":
      return `The AP runs ${runs()}, which has no order with ${
        image.version ?? "an unknown version"
      }; only a forced upgrade installs it`;
  }
}

/** Why never, as things stand. An AP that has yet to connect is given the benefit of the doubt. */
export function whyNotUpgrade(
  models: Models,
  serial: string,
  image: FirmwareImage,
  { force }: { force: boolean },
): string | null {
  const approval = models.network.accessPoints.get(serial)?.approval;
  if (approval !== "approved") return approval ? "The AP is not approved" : "The AP was deleted";
  const { firmware, session, gateway } = accessPointState(models, serial);
  const model = modelOf(models, serial);
  if (gateway.id && gateway.uplink) {
    return "The AP is held back: an upgrade through a gateway erases its management interface";
  }
  const unfit = (model !== null || session !== null) && whyUnfit(image, model);
  if (unfit) return unfit;
  const required = requiredFirmware(models, serial)?.image;
  if (required && (compareVersions(required.version, image.version) ?? 0) > 0) {
    return `${required.version} is required of the AP, and would be put back; assign this instead`;
  }
  return force || (firmware === null && !session) ? null : whyNotHigher(image, firmware);
}

export function isFreeToUpgrade(models: Models, serial: string): boolean {
  const { session, upgrade, ssh, gateway } = accessPointState(models, serial);
  return session !== null && !isOpen(upgrade) && !runningAdoption(ssh) &&
    gateway.takeover?.status !== "running" && !whyReadOnly(models, serial);
}
