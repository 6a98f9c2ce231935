// Reads and orders the versions in TIP's and vendors' release strings and file names.

/** `release` is the whole string that an AP running it reports, where that is known. */
export interface Build {
  version: string | null;
  release: string | null;
}

const MAX_TEXT = 300;
const STAGES = ["alpha", "beta", "rc"];

/** A vendor's build number has a dot, as in `4.0.0-0.027`; a commit hash may be all digits. */
const VERSION = new RegExp(
  String.raw`(?<![a-z\d.]|openwrt[- ])v?(\d{1,4})\.(\d{1,4})\.(\d{1,4})(?!\d|\.\d)` +
    String.raw`(?:[-.]?(alpha|beta|rc)\.?(\d{0,4})(?![a-z\d]))?` +
    String.raw`(?:-(?:[a-z]{1,20}-)?(\d{1,6}(?:\.\d{1,6}){1,3})(?![a-z\d]))?`,
);

function partsIn(text: string): RegExpExecArray | "devel" | null {
  // What precedes the slash is OpenWrt's version.
  const own = text.slice(0, MAX_TEXT).toLowerCase().split(" / ").at(-1)!;
  return /(?:^|tip-)devel\b/.test(own) ? "devel" : VERSION.exec(own);
}

/** Such as `v4.2.7`, `v5.1.0-rc1`, `v4.0.0-0.027` or `devel`. */
export function versionIn(text: string | null): string | null {
  const parts = partsIn(text ?? "");
  if (parts === null || parts === "devel") return parts;
  const [, major, minor, patch, stage, candidate, build] = parts;
  const base = `v${[major, minor, patch].map(Number).join(".")}`;
  return [base, stage && stage + candidate, build].filter(Boolean).join("-");
}

function rankOf(text: string | null): number[] | null {
  const parts = partsIn(text ?? "");
  if (parts === null || parts === "devel") return null;
  const [, major, minor, patch, stage, candidate = "", build] = parts;
  const maturity = stage ? STAGES.indexOf(stage) : STAGES.length;
  return [major, minor, patch, maturity, candidate, ...build?.split(".") ?? []].map(Number);
}

/** Positive if `a` is the higher. Null if either is `devel` or has no version. */
export function compareVersions(a: string | null, b: string | null): number | null {
  const left = rankOf(a);
  const right = rankOf(b);
  if (!left || !right) return null;
  for (let place = 0; place < Math.max(left.length, right.length); place++) {
    const difference = (left[place] ?? -1) - (right[place] ?? -1);
    if (difference !== 0) return difference;
  }
  return 0;
}

export const BUILD_COMPARISONS = ["current", "behind", "ahead", "unordered"] as const;
export type BuildComparison = typeof BUILD_COMPARISONS[number];

/** How the firmware that an AP reports stands to a build. */
export function compareToBuild(
  { version, release }: Build,
  reported: string | null,
): BuildComparison {
  if (release !== null && release === reported?.trim()) return "current";
  const order = compareVersions(reported, version);
  return order === null ? "unordered" : order === 0 ? "current" : order < 0 ? "behind" : "ahead";
}

/** Anything but a final release. */
export function isFeatureBuild(version: string | null): boolean {
  return rankOf(version)?.[3] !== STAGES.length;
}

/** The release that a version belongs to, such as `4.0.0`; or `devel`. */
export function trainOf(version: string | null): string {
  return rankOf(version)?.slice(0, 3).join(".") ?? "devel";
}
