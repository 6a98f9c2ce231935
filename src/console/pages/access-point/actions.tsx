import type { JSX } from "preact";
import { useEffect, useMemo, useState } from "preact/hooks";
import { call, type Route } from "../../api.ts";
import { nameOf } from "../../format.ts";
import { Action } from "../../forms/action.tsx";
import { useApi, useList } from "../../live.ts";
import { toast } from "../../overlays.tsx";
import { go } from "../../router.ts";
import type { AccessPointView, CommandView, NodeView, ProfileView } from "../../types.ts";
import { Menu } from "../../widgets/menu.tsx";
import { Copyable } from "../../widgets/values.tsx";

const POLL_MS = 500;

/** Tells a command's outcome once the AP has answered, on whichever page is open by then. */
export function followCommand(command: CommandView): void {
  const { serial, id, outcome, reason } = command;
  if (outcome !== "pending") return toast(reason, outcome !== "succeeded");
  setTimeout(() => {
    call<CommandView>("GET /access-points/{serial}/commands/{id}", { serial, id }).then(
      followCommand,
      () => {},
    );
  }, POLL_MS);
}

export function Blink({ ap }: { ap: AccessPointView }): JSX.Element {
  // The browser's clock may be wrong, so it counts down from the controller's figure.
  const endsAt = useMemo(() => performance.now() + 1_000 * (ap.blinkSecondsLeft ?? 0), [ap]);
  const [, setNow] = useState(0);
  const left = Math.ceil((endsAt - performance.now()) / 1_000);
  useEffect(() => {
    const timer = left > 0 ? setTimeout(() => setNow(performance.now()), 500) : undefined;
    return () => clearTimeout(timer);
  });
  const params = { serial: ap.serial };
  const profile =
    useApi<ProfileView>(["network"], "GET /profiles/{id}", { id: ap.profileId }).value;
  const leds = ap.leds ?? profile?.leds;
  if (left <= 0) {
    return (
      <Action
        label="Blink"
        route="POST /access-points/{serial}/blink"
        params={params}
        done={followCommand}
      />
    );
  }
  return (
    <>
      <span class="badge busy" role="timer">
        Blinking {Math.floor(left / 60)}:{String(left % 60).padStart(2, "0")}
      </span>
      {leds && (
        <Action
          label="Stop blinking"
          route={leds === "off"
            ? "POST /access-points/{serial}/leds-off"
            : "POST /access-points/{serial}/leds-on"}
          params={params}
          done={followCommand}
        />
      )}
    </>
  );
}

export function Actions({ ap }: { ap: AccessPointView }): JSX.Element {
  const params = { serial: ap.serial };
  const confirm = nameOf(ap);
  const others =
    useList<NodeView>(["nodes"], "GET /nodes").value?.filter(({ name }) => name !== ap.node) ?? [];
  const command = (label: string, route: Route) => ({ label, route, params, done: followCommand });
  return (
    <>
      {ap.approval === "pending" && (
        <Action
          label="Approve"
          tone="primary"
          route="POST /access-points/{serial}/approve"
          params={params}
        />
      )}
      {ap.online && <Blink ap={ap} />}
      <Menu>
        {ap.online && (
          <>
            <Action
              {...command("Ask for a report", "POST /access-points/{serial}/request-state")}
            />
            <Action<{ roundTripMs: number }>
              label="Ping"
              route="POST /access-points/{serial}/ping"
              params={params}
              done={({ roundTripMs }) => `It answered in ${roundTripMs} ms`}
            />
            <Action {...command("LEDs on", "POST /access-points/{serial}/leds-on")} />
            <Action {...command("LEDs off", "POST /access-points/{serial}/leds-off")} />
            {!ap.gatewayId && (
              <Action
                label="Reconnect"
                route="POST /access-points/{serial}/reconnect"
                params={params}
                done="It was hung up on, and will dial again"
              />
            )}
            {!ap.gatewayId && others.length > 0 && (
              <Action
                label="Move to another node"
                route="POST /access-points/{serial}/move"
                params={params}
                fields={[{
                  name: "node",
                  label: "Node",
                  kind: "select",
                  options: others.map(({ name }) => [name, name]),
                }]}
              />
            )}
            <Action
              {...command("Reboot", "POST /access-points/{serial}/reboot")}
              intro={`The clients of ${confirm} lose Wi-Fi meanwhile.`}
            />
          </>
        )}
        <Action<{ password: string }>
          label="Root password"
          verb="Reveal"
          route="POST /access-points/{serial}/root-password/reveal"
          params={params}
          intro="It is recorded that you saw it."
          done={({ password }) => <Copyable label="the password" text={password} />}
        />
        {ap.online && (
          <>
            <Action
              {...command("Factory reset", "POST /access-points/{serial}/factory-reset")}
              intro="It erases its configuration and reboots."
              fields={[{
                name: "keepController",
                label: "Keep its certificate and controller, so that it comes back",
                kind: "toggle",
              }]}
              values={{ keepController: true }}
              confirm={confirm}
            />
            {!ap.gatewayId && (
              <Action
                {...command("Release", "POST /access-points/{serial}/release")}
                intro="It returns to its birth certificate and resets itself. Here it is revoked and deleted."
                confirm={confirm}
                done={(sent: CommandView) => {
                  followCommand(sent);
                  go("access-points");
                }}
              />
            )}
          </>
        )}
        <Action
          label="Delete"
          route="DELETE /access-points/{serial}"
          params={params}
          intro={`It gets no more changes, and its history stays. ${
            ap.gatewayId
              ? "It stays on its gateway, and is not imported again unasked."
              : "If it dials again, it is listed as pending."
          }`}
          confirm={confirm}
          done={() => go("access-points")}
        />
      </Menu>
    </>
  );
}
