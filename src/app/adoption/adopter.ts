import {
  type AdoptionProgress,
  pinnedKey,
  runningAdoption,
} from "../../domain/access-point/adoption.ts";
import { activeRevocation } from "../../domain/access-point/identity.ts";
import { found, invalid, Refusal } from "../../domain/shared/errors.ts";
import type { NewEvent } from "../../domain/shared/event.ts";
import { awaitsAutoApproval } from "../../domain/network/access-points.ts";
import { liveAuthorities } from "../../domain/pki/state.ts";
import { serialOf } from "../../domain/streams.ts";
import { accessPointState, type Models } from "../../projections/models/models.ts";
import { approve } from "../access-point/administration.ts";
import type { Origin } from "../runtime/origin.ts";
import { newId } from "../runtime/random.ts";
import { Jobs } from "../runtime/jobs.ts";
import type { Reactor } from "../runtime/reactor.ts";
import { Reconciler } from "../runtime/reconciler.ts";
import { type Services, systemOrigin } from "../runtime/services.ts";
import { type AdoptionTools, STEPS } from "./steps.ts";
import { AdoptionFailure, SshConnection } from "./ssh-connection.ts";

const AT_ONCE = 16;

export interface AdoptionRequest {
  address?: string;
  port?: number;
  acceptHostKey?: boolean;
}

function lastPlace(models: Models, serial: string): { address: string; port: number } | null {
  const { sighting, adoption } = accessPointState(models, serial).ssh;
  // An address at which it did not answer may have been mistyped.
  const answered = adoption?.steps[0]?.status === "done";
  return sighting && (!answered || sighting.time >= adoption.startedAt) ? sighting : adoption;
}

export async function startAdoption(
  { ledger }: Services,
  serial: string,
  wanted: AdoptionRequest,
  origin: Origin,
): Promise<void> {
  const { registrationId } = found(ledger.models.network.accessPoints, serial, "access point");
  const last = lastPlace(ledger.models, serial);
  const { address = last?.address, port = last?.port ?? 22, acceptHostKey = false } = wanted;
  if (!address) throw invalid("address", "No scan has found this AP, so give its address");
  const start = { id: newId(), registrationId, address, port, acceptHostKey };
  await ledger.accessPoint(serial, { type: "StartAdoption", start }, origin);
}

/** Only the host with the pinned key is adopted unasked: any other could claim an AP's serial. */
function isWaitingAtPinnedHost(models: Models, serial: string): boolean {
  const listed = models.network.accessPoints.get(serial);
  const { ssh, session, identity } = accessPointState(models, serial);
  if (!listed || session || !ssh.news || runningAdoption(ssh)) return false;
  const pinned = pinnedKey(ssh, listed.registrationId);
  return !activeRevocation(identity) && pinned !== null &&
    (identity.missed !== null || ssh.sighting?.hostKey === pinned);
}

async function adopt(
  tools: AdoptionTools,
  serial: string,
  signal: AbortSignal,
  cause: NewEvent | undefined,
): Promise<void> {
  const { services } = tools;
  const { ledger } = services;
  const origin = systemOrigin(services, cause);
  const ssh = new SshConnection(services, tools.ssh, serial, origin, signal);
  const { id, steps } = ssh.adoption;
  const note = async (progress: AdoptionProgress): Promise<void> => {
    signal.throwIfAborted();
    await ledger.accessPoint(serial, { type: "NoteAdoption", progress }, origin);
  };
  try {
    for (const { step } of steps.filter(({ status }) => ["waiting", "running"].includes(status))) {
      await note({ type: "AdoptionStepStarted", data: { id, step } });
      const authorityIds = liveAuthorities(ledger.models.pki).map(({ id }) => id);
      const result = await STEPS[step](tools, ssh);
      if (step === "trust") {
        const news = { type: "TrustInstalled", data: { authorityIds } } as const;
        await ledger.accessPoint(serial, { type: "NoteRenewal", news }, origin);
      }
      await note({ type: "AdoptionStepEnded", data: { id, step, ...result } });
    }
    await note({
      type: "AdoptionEnded",
      data: { id, outcome: "adopted", reason: "The AP is online" },
    });
  } catch (error) {
    const lasting = error instanceof Refusal && error.kind !== "unavailable";
    if (!(error instanceof AdoptionFailure) && !lasting) throw error;
    const outcome = error instanceof AdoptionFailure ? error.outcome : "failed";
    await note({ type: "AdoptionEnded", data: { id, outcome, reason: error.message } });
  } finally {
    ssh.leave();
  }
}

/** Under the lease: adopts the APs that a scan found once they are approved, and those asked for. */
export function adopter(tools: AdoptionTools): Reactor {
  const { services } = tools;
  const { ledger } = services;
  const { models } = ledger;
  const running = (serial: string) => runningAdoption(accessPointState(models, serial).ssh);

  const jobs = new Jobs(services, {
    name: "adoption",
    atOnce: AT_ONCE,
    runningUnder: (serial) => running(serial)?.id,
    run: (serial, signal, cause) => adopt(tools, serial, signal, cause),
  });

  const starter = new Reconciler("adoption-starter", services, async (serial, cause) => {
    const origin = systemOrigin(services, cause);
    const listed = models.network.accessPoints.get(serial);
    if (running(serial) && running(serial)!.registrationId !== listed?.registrationId) {
      const reason = "The AP was deleted";
      await ledger.accessPoint(serial, { type: "CancelAdoption", reason }, origin);
    }
    if (!isWaitingAtPinnedHost(models, serial)) return;
    if (listed?.approval === "approved") await startAdoption(services, serial, {}, origin);
    else if (awaitsAutoApproval(models.network, serial)) {
      await approve(services, serial, { automatic: true }, origin);
    }
  });

  function check(serial: string, cause?: NewEvent): void {
    jobs.check(serial, cause);
    if (running(serial) || isWaitingAtPinnedHost(models, serial)) starter.check(serial, cause);
  }

  for (const serial of models.accessPoints.keys()) check(serial);
  return {
    onEvent(event) {
      const serial = serialOf(event);
      if (serial) check(serial, event);
      if (event.type !== "SettingsChanged") return;
      for (const serial of models.accessPoints.keys()) check(serial, event);
    },
    stop: async () => void await Promise.all([jobs.stop(), starter.stop()]),
  };
}
