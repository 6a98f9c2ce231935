export type Release = [major: number, minor: number, patch: number];

/** The TIP release in a firmware string; null for a `devel` or vendor build. */
export function releaseOf(firmware: string | null): Release | null {
  const [, ...parts] = /\bTIP-v(\d+)\.(\d+)\.(\d+)/.exec(firmware ?? "") ?? [];
  return parts.length ? parts.map(Number) as Release : null;
}

export function isAtLeast(release: Release, least: Release): boolean {
  const differences = release.map((part, index) => part - least[index]!);
  return (differences.find((difference) => difference !== 0) ?? 0) >= 0;
}
