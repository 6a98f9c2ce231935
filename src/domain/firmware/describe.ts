import { invalid } from "../shared/errors.ts";
import type { Claims, FirmwareImage } from "./model.ts";
import { versionIn } from "./version.ts";

/** What was read from an image's own bytes. */
export interface ImageFacts {
  bytes: number;
  sha256: string;
  /** Null without a metadata trailer. */
  trailer: { compatibilities: string[]; estSupported: boolean } | null;
  /** `DISTRIB_TIP`, if the root filesystem could be read. */
  release: string | null;
}

function compatibilityOf(
  { trailer }: ImageFacts,
  { compatibility, by }: Claims,
): Pick<FirmwareImage, "compatibilities" | "compatibilitySource"> {
  if (!trailer) {
    if (compatibility) return { compatibilities: [compatibility], compatibilitySource: by };
    const message = "The image has no fwtool trailer, so state the model it is for, such as " +
      "cig_wf196. A sysupgrade image has one; is this the right file?";
    throw invalid("compatibility", message);
  }
  const { compatibilities } = trailer;
  // A catalogue names the build target, which is not always the board's own name.
  if (compatibility && by === "operator" && !compatibilities.includes(compatibility)) {
    const boards = compatibilities.join(", ");
    throw invalid("compatibility", `The image says that it is for ${boards}, not ${compatibility}`);
  }
  return { compatibilities, compatibilitySource: "trailer" };
}

function versionOf(
  { release }: ImageFacts,
  { version: claimed, by }: Claims,
  fileName: string,
): Pick<FirmwareImage, "version" | "versionSource" | "release"> {
  const [own, stated, named] = [release, claimed ?? null, fileName].map(versionIn);
  if (own && stated && by === "operator" && own !== stated) {
    throw invalid("version", `The image says that it is ${own}, not ${stated}`);
  }
  if (own) return { version: own, versionSource: "root-filesystem", release };
  if (stated) {
    const listed = by === "catalogue" ? claimed! : null;
    return { version: stated, versionSource: by, release: release ?? listed };
  }
  return { version: named ?? null, versionSource: named ? "file-name" : null, release };
}

/** Believes the image before what is said about it, and refuses a contradiction. */
export function describeImage(
  id: string,
  fileName: string,
  facts: ImageFacts,
  claims: Claims,
): FirmwareImage {
  const { bytes, sha256, trailer } = facts;
  if (claims.sha256 && claims.sha256 !== sha256) {
    throw invalid("sha256", `The image's SHA-256 is ${sha256}, not the one given`);
  }
  return {
    id,
    fileName,
    bytes,
    sha256,
    ...compatibilityOf(facts, claims),
    ...versionOf(facts, claims, fileName),
    estSupported: trailer?.estSupported ?? null,
  };
}
