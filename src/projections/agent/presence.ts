// Whether an AP is to have the agent, and what the agent does for it.
import { Repair } from "../../domain/agent/report.ts";
import { isDirect } from "../gateways/membership.ts";
import { accessPointState, type Models } from "../models/models.ts";

export function wantsAgent(models: Models, serial: string): boolean {
  const { network } = models;
  const listed = network.accessPoints.get(serial);
  return listed !== undefined && isDirect(models, serial) &&
    network.profiles.get(listed.profileId)!.agent;
}

/**
 * The firmware's faults that the agent mends on this AP. The agent comes after the first push, so
 * until then it is taken on trust.
 */
export function agentRepairs(models: Models, serial: string): Repair[] {
  const { agent: { running, tries }, lastPush } = accessPointState(models, serial);
  if (!wantsAgent(models, serial) || tries?.failure) return [];
  if (running) return running.repairs ?? [];
  return lastPush ? [] : Repair.options;
}
