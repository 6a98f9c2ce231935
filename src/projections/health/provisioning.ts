// The notices about adoption, certificates and firmware.
import { pinnedKey } from "../../domain/access-point/adoption.ts";
import { DAY } from "../../domain/shared/durations.ts";
import type { NoticeKind } from "../../domain/notices/model.ts";
import { noticesOf } from "../../domain/notices/state.ts";
import { authorityOf, liveAuthorities } from "../../domain/pki/state.ts";
import { compareToBuild } from "../../domain/firmware/version.ts";
import { requiredFirmware } from "../firmware/required.ts";
import { accessPointState, type Models } from "../models/models.ts";
import { heldCertificate } from "../pki/renewal.ts";
import { Review } from "./review.ts";

export interface Expiry {
  notAfter: string;
  /** The days before it at which a notice opens, and turns critical. */
  days: [warning: number, critical: number];
  what: string;
  advice: string;
}

/** One notice, about the most pressing of these. */
export function reviewExpiries(review: Review, kind: NoticeKind, expiries: Expiry[]): void {
  const within = (level: 0 | 1): Expiry | undefined =>
    expiries.filter(({ notAfter, days }) =>
      review.reached(Date.parse(notAfter) - days[level] * DAY)
    )[0];
  const near = within(0);
  const nearer = within(1);
  if (!near) return review.fine(kind, "Nothing is about to expire");
  const { what, notAfter, advice } = nearer ?? near;
  review.wrong(kind, nearer ? "critical" : "warning", `${what} ends at ${notAfter}. ${advice}`);
}

function reviewCertificate(models: Models, serial: string, review: Review): void {
  const { identity, ssh } = accessPointState(models, serial);
  const held = heldCertificate(identity);
  const failure = identity.renewal?.failure;
  // A certificate that expires together with the newest CA is covered by the CA's own notice.
  const expiries = held && held.notAfter !== authorityOf(models.pki)?.notAfter ? [held] : [];
  reviewExpiries(
    review,
    "certificate-expiry",
    expiries.map(({ notAfter }) => ({
      notAfter,
      days: [365, 30],
      what: "The AP's certificate",
      advice: failure ? `Its renewal failed: ${failure}` : "It is renewed when the AP is online",
    })),
  );
  if (identity.missed) {
    const { registrationId } = models.network.accessPoints.get(serial)!;
    const advice = pinnedKey(ssh, registrationId)
      ? "Its adoption is tried every hour"
      : "Adopt it again";
    const reason =
      `The AP seems to have lost its certificate: ${identity.missed.reason}. ${advice}`;
    review.wrong("certificate-lost", "critical", reason);
  } else if (identity.fellBack) {
    review.wrong("certificate-lost", "warning", "The AP came back with another CA's certificate");
  } else review.fine("certificate-lost", "The AP has a certificate again");
}

export function reviewProvisioning(models: Models, serial: string, review: Review): void {
  const { ssh: { adoption }, session, upgrade, firmware } = accessPointState(models, serial);
  reviewCertificate(models, serial, review);

  if (session || adoption?.status === "adopted") review.fine("adoption-failed", "The AP is online");
  else if (adoption && !["running", "cancelled"].includes(adoption.status)) {
    review.wrong("adoption-failed", "warning", `${adoption.status}: ${adoption.reason}`);
  }

  const required = requiredFirmware(models, serial)?.image;
  const arrived = [upgrade, required].some((build) =>
    build && compareToBuild(build, firmware) === "current"
  );
  const wanted = upgrade && models.firmware.images.has(upgrade.firmwareId);
  if (upgrade?.status === "succeeded" || arrived || !wanted) {
    review.fine("upgrade-failed", wanted ? "The AP runs what it should" : "The image was deleted");
  } else if (upgrade.status === "failed") {
    review.wrong("upgrade-failed", "warning", upgrade.reason!);
  }
}

export function reviewController(models: Models, now: number): Review {
  const review = new Review(noticesOf(models.notices, { serial: null, node: null }), now);
  const own = liveAuthorities(models.pki).map(({ notAfter }, index, { length }): Expiry =>
    index === length - 1
      // No AP's certificate outlasts it, and stock clients re-enrol hourly in their last year.
      ? { notAfter, days: [545, 365], what: "The CA", advice: "Create or import the next one" }
      : {
        notAfter,
        days: [90, 14],
        what: "The old CA",
        advice: "APs that still need it are then lost",
      }
  );
  const others = [...models.pki.trusted.values()].map(({ notAfter, subject }): Expiry => ({
    notAfter,
    days: [90, 14],
    what: `The trusted CA ${subject}`,
    advice: "Trust its successor, and remove it",
  }));
  reviewExpiries(review, "authority-expiry", [...own.reverse(), ...others]);

  const halted = models.firmware.rollouts.values().find(({ status }) => status === "halted");
  if (halted) {
    review.wrong("rollout-halted", "critical", `Rollout ${halted.id} halted. ${halted.reason}`);
  } else review.fine("rollout-halted", "No rollout is halted");
  return review;
}
