import type { JSX } from "preact";
import { valueText } from "../format.ts";
import type { Difference } from "../types.ts";

export function Diff({ of }: { of: Difference[] }): JSX.Element {
  return (
    <ul class="diff">
      {of.map(({ path, before, after }, index) => (
        <li key={index}>
          <span>{path || "everything"}</span>
          {before !== undefined && <del>{valueText(before)}</del>}
          {after !== undefined && <ins>{valueText(after)}</ins>}
        </li>
      ))}
    </ul>
  );
}
