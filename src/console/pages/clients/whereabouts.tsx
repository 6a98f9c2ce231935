import type { JSX } from "preact";
import { bandName, localTime } from "../../format.ts";
import { useApi } from "../../live.ts";
import type { Whereabouts as Found } from "../../types.ts";
import { chosenInstant, InstantPicker } from "../../widgets/instant.tsx";
import { Card, Facts, Ready } from "../../widgets/layout.tsx";
import { ApLink } from "../../widgets/values.tsx";

const ANSWERS = {
  seen: "Connected",
  likely: "Likely connected: its last report is under a minute earlier",
  absent: "No AP reported it",
  unknown: "The search did not reach that far",
};

function Answer({ mac, at }: { mac: string; at: string }): JSX.Element {
  return (
    <Ready loaded={useApi<Found>([], "GET /clients/{mac}/whereabouts", { mac, at })}>
      {({ certainty, accessPoint, session, before, after }) => (
        <Facts
          of={{
            Then: ANSWERS[certainty],
            "Access point": !!accessPoint && <ApLink {...accessPoint} />,
            Place: !!accessPoint &&
              ([accessPoint.location, accessPoint.room].filter(Boolean).join(", ") || null),
            Network: !!session && <bdi>{session.ssid} on {bandName(session.radio)}</bdi>,
            Joined: !!session && localTime(session.startedAt),
            Before: !!before && (
              <>
                <ApLink {...before} /> until {localTime(before.lastSeenAt)}
              </>
            ),
            After: !!after && (
              <>
                <ApLink {...after} /> from {localTime(after.startedAt)}
              </>
            ),
          }}
        />
      )}
    </Ready>
  );
}

export function Whereabouts({ mac }: { mac: string }): JSX.Element {
  const at = chosenInstant("at");
  return (
    <Card title="Where was it?" actions={<InstantPicker name="at" label="At" />}>
      {at ? <Answer mac={mac} at={at} /> : <p class="muted">Pick a time, up to a year back.</p>}
    </Card>
  );
}
