// Whether an AP is to have the agent, and what the agent does for it.
import type { Repair } from "../../domain/agent/report.ts";
import { isDirect } from "../gateways/standing.ts";
import { accessPointState, type Models } from "../models.ts";

export function wantsAgent(models: Models, serial: string): boolean {
  const { network } = models;
  const listed = network.accessPoints.get(serial);
  return listed !== undefined && isDirect(models, serial) &&
    network.profiles.get(listed.profileId)!.agent;
}

/** The firmware's faults that the agent mends on this AP. Null while it has yet to be installed. */
export function agentRepairs(models: Models, serial: string): Repair[] | null {
  const { running, tries } = accessPointState(models, serial).agent;
  if (!wantsAgent(models, serial) || tries?.failure) return [];
  return running && (running.repairs ?? []);
}
