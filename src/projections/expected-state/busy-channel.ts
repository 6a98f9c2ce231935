// The firmware's policy that makes a radio leave a busy channel.
import { isAtLeast, type Release } from "../../domain/access-point/release.ts";
import type { Config, RadioConfig } from "../ucentral/config.ts";
import type { Explanation } from "./explanation.ts";
import type { Unit } from "../ucentral/unit.ts";

/** Three looks in a row, 5 minutes apart, at over 85% make a radio choose its channel again. */
const POLICY = {
  interval: 300,
  threshold: 85,
  "consecutive-threshold-breach": 3,
  algo: "acs",
};

/** The policy reads airtime from files that only these boards' firmware makes, from and until. */
const MEASURING_BOARDS: [boards: RegExp, from: Release, until?: Release][] = [
  [/^edgecore_(eap10[1245]|oap101e?)$/, [3, 2, 1]],
  [/^edgecore_oap101e?-6e$/, [3, 2, 1], [5, 0, 0]],
  [/^(edgecore_oap103|sonicfi_rap650c)$/, [4, 0, 0]],
  [/^edgecore_eap11[12]$/, [4, 1, 0]],
  [/^asterfusion_ap7330$/, [4, 2, 0]],
];

function measuresAirtime(compatible: string, release: Release | null): boolean {
  return MEASURING_BOARDS.some(([boards, from, until]) =>
    boards.test(compatible.toLowerCase()) &&
    (!release || (isAtLeast(release, from) && !(until && isAtLeast(release, until))))
  );
}

/** The policy is harmless on a board that cannot follow it, and its next firmware may. */
export function renderBusyChannelPolicy(
  radios: RadioConfig[],
  { capabilities: { compatible }, release }: Unit,
  explanation: Explanation,
): Pick<Config["services"], "rrm"> {
  if (radios.length === 0) return {};
  // The AP's policy covers all of its radios, and would move one that is pinned.
  if (radios.some(({ channel }) => channel !== "auto")) {
    explanation.note("RRM changes none of this AP's channels, since one is pinned");
    return {};
  }
  if (compatible && !measuresAirtime(compatible, release)) {
    explanation.boardNotes.push(
      "RRM cannot move this AP off a busy channel: on this board, the firmware measures no airtime for it",
    );
  }
  return { rrm: { chanutil: POLICY } };
}
