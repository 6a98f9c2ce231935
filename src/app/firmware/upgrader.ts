import { RESEND_AFTER_MS, sendTime } from "../../domain/access-point/upgrade.ts";
import { familyOf } from "../../domain/shared/addresses.ts";
import { messageOf } from "../../domain/shared/errors.ts";
import { MINUTE } from "../../domain/shared/durations.ts";
import { settingsOf } from "../../domain/network/state.ts";
import { serialOf } from "../../domain/streams.ts";
import { accessPointState } from "../../projections/models/models.ts";
import type { ApSession } from "../link/ap-session.ts";
import type { ApSessions } from "../link/ap-sessions.ts";
import { ask, runTask } from "../link/send-command.ts";
import type { Origin } from "../runtime/origin.ts";
import { taskOutput } from "../ports/ap-task.ts";
import { pushGoesFirst } from "../access-point/push-configuration.ts";
import type { Reactor } from "../runtime/reactor.ts";
import { Reconciler } from "../runtime/reconciler.ts";
import { type Services, systemOrigin } from "../runtime/services.ts";
import { downloadPath } from "./download-links.ts";

/** Time for a renewed AP to restart its client, which would forget the order. */
const RESTART_MS = 2 * MINUTE;

/** On every node: tells its APs to upgrade, once the log shows the order. */
export function upgrader(services: Services, sessions: ApSessions): Reactor {
  const { ledger, clock, node, log } = services;
  const { models } = ledger;

  /** Older downloaders cannot be given our CA, nor can an AP on a gateway. It checks the hash. */
  function downloadSource(
    { peer }: ApSession,
    prepared: string,
  ): { root: string; ownCertificates: boolean } {
    const own = models.nodes.members.get(node)!;
    if (peer.gateway) {
      const address = settingsOf(models.network).controllerAddress;
      const host = address && familyOf(address) === "IPv4" ? address : own.host;
      return { root: `http://${host}:${own.port}`, ownCertificates: false };
    }
    // The address that the AP dials may be a load balancer's.
    const { host, port, tls } = taskOutput(prepared);
    const dialled = `${host}:${port}`;
    const address = /^[\w.-]{1,100}:\d{1,5}$/.test(dialled) ? dialled : `${own.host}:${own.port}`;
    return { root: `http${tls ? "s" : ""}://${address}`, ownCertificates: tls !== undefined };
  }

  /** Gives why the AP cannot be told, if so. The reply follows its download, and is not awaited. */
  async function send(session: ApSession, origin: Origin): Promise<string | undefined> {
    const { serial } = session;
    const { id, firmwareId } = accessPointState(models, serial).upgrade!;
    const image = models.firmware.images.get(firmwareId);
    if (!image) return "The image was deleted";
    const { sha256 } = image;
    const prepared = await runTask(session, { step: "prepare", archive: "/upgrade.tgz", sha256 });
    if (prepared.outcome === "interrupted") return undefined;
    if (!prepared.reply) {
      return `The AP could not be set up to keep its identity. ${prepared.reason}`;
    }
    const { root, ownCertificates } = downloadSource(session, prepared.reply.text);
    const url = root + await downloadPath(services, serial, firmwareId);

    const command = { type: "SendUpgrade", id, sessionId: session.id, now: clock.now() } as const;
    if ((await ledger.accessPoint(serial, command, origin)).length === 0) return undefined;
    const request = { kind: "upgrade", url, ownCertificates } as const;
    ask(session, request, "", RESEND_AFTER_MS).then(async ({ outcome, reason }) => {
      if (outcome !== "succeeded" && outcome !== "failed") return;
      await noteReply(serial, id, outcome === "failed" ? reason : null, origin);
    }).catch((error: unknown) =>
      // The AP's return, or the deadline, settles it all the same.
      log.error("Could not record the reply to an upgrade", { serial, error: messageOf(error) })
    );
  }

  function noteReply(
    serial: string,
    id: string,
    failure: string | null,
    origin: Origin,
  ): Promise<unknown> {
    return ledger.accessPoint(serial, { type: "NoteUpgradeReply", id, failure }, origin);
  }

  const reconciler = new Reconciler("upgrader", services, async (serial, cause) => {
    const session = sessions.current(serial);
    const { upgrade, session: shown, identity: { renewal } } = accessPointState(models, serial);
    const due = session && session.id === shown?.id ? sendTime(upgrade, session.id) : null;
    if (due === null || due > clock.now()) return due ?? undefined;
    const renewedBy = renewal?.failure === null ? Date.parse(renewal.time) + RESTART_MS : 0;
    if (renewedBy > clock.now()) return renewedBy;
    if (pushGoesFirst(services, serial)) return;
    const origin = systemOrigin(services, cause);
    const failure = await send(session!, origin);
    if (failure) await noteReply(serial, upgrade!.id, failure, origin);
  });

  return {
    onEvent(event) {
      const serial = serialOf(event);
      if (serial && models.accessPoints.get(serial)?.upgrade) reconciler.check(serial, event);
    },
    stop: () => reconciler.stop(),
  };
}
