import type { Decider } from "../shared/decider.ts";
import { found, Refusal } from "../shared/errors.ts";
import type { FirmwareEvent } from "./events.ts";
import type { FetchRequest, FirmwareImage, NewRollout, Scope } from "./model.ts";
import { cancelRollout, createRollout, resumeRollout, withdraw } from "./rollouts.ts";
import { evolve, type FirmwareState, initial, isUnfinished, scopeKey } from "./state.ts";

const MAX_IMAGES = 500;
const MAX_RUNNING_FETCHES = 4;

type FetchNews = Extract<FirmwareEvent, { type: `FirmwareFetch${"Progressed" | "Ended"}` }>;

export type FirmwareCommand =
  | { type: "AddImage"; image: FirmwareImage }
  | { type: "StateVersion"; id: string; version: string }
  | { type: "DeleteImage"; id: string }
  | { type: "RequestFetch"; request: FetchRequest }
  | { type: "NoteFetch"; news: FetchNews }
  | { type: "Assign"; rollout: NewRollout & { scope: Scope }; serials: string[] }
  | { type: "Unassign"; scope: Scope }
  | { type: "CreateRollout"; rollout: NewRollout; serials: string[] }
  | { type: "CancelRollout"; id: string }
  | { type: "HaltRollout"; id: string; reason: string }
  | { type: "ResumeRollout"; id: string; retry: boolean }
  /** What follows from the APs' state as well, worked out on the very state that is decided on. */
  | { type: "Advance"; plan(): FirmwareEvent[] };

function conflict(message: string): Refusal {
  return new Refusal("conflict", message);
}

export function imageWithHash(state: FirmwareState, hash: string): FirmwareImage | undefined {
  return state.images.values().find(({ sha256 }) => sha256 === hash);
}

function deleteImage(state: FirmwareState, id: string): FirmwareEvent[] {
  found(state.images, id, "firmware");
  if (state.assignments.values().some(({ firmwareId }) => firmwareId === id)) {
    throw conflict("The firmware is assigned; take its assignments back first");
  }
  const using = state.rollouts.values().find((one) => one.firmwareId === id && isUnfinished(one));
  if (using) throw conflict(`Rollout ${using.id} is ${using.status}; cancel it first`);
  return [{ type: "FirmwareDeleted", data: { id } }];
}

function decide(state: FirmwareState, command: FirmwareCommand): FirmwareEvent[] {
  switch (command.type) {
    case "AddImage":
      if (imageWithHash(state, command.image.sha256)) return [];
      if (state.images.size >= MAX_IMAGES) {
        throw conflict(`${MAX_IMAGES} images are stored already`);
      }
      return [{ type: "FirmwareAdded", data: command.image }];
    case "StateVersion": {
      const { id, version } = command;
      const image = found(state.images, id, "firmware");
      if (image.version === version) return [];
      if (image.versionSource === "root-filesystem") {
        throw conflict(`The image itself says that it is ${image.version}`);
      }
      return [{ type: "FirmwareVersionStated", data: { id, version } }];
    }
    case "DeleteImage":
      return deleteImage(state, command.id);
    case "RequestFetch": {
      const running = [...state.fetches.values().filter(({ status }) => status === "running")];
      if (running.length >= MAX_RUNNING_FETCHES) {
        throw conflict(`${MAX_RUNNING_FETCHES} fetches are running already`);
      }
      return [{ type: "FirmwareFetchRequested", data: command.request }];
    }
    case "NoteFetch": {
      const { status } = found(state.fetches, command.news.data.id, "fetch");
      return status === "running" ? [command.news] : [];
    }
    case "Assign": {
      const { rollout, serials } = command;
      const { scope, firmwareId, id: rolloutId } = rollout;
      return [
        ...withdraw(state, scope, "Another assignment took its place"),
        { type: "FirmwareAssigned", data: { scope, firmwareId, rolloutId } },
        ...createRollout(state, rollout, serials),
      ];
    }
    case "Unassign": {
      const { scope } = command;
      if (!state.assignments.has(scopeKey(scope))) return [];
      return [
        ...withdraw(state, scope, "The assignment was taken back"),
        { type: "FirmwareUnassigned", data: { scope } },
      ];
    }
    case "CreateRollout":
      return createRollout(state, command.rollout, command.serials);
    case "CancelRollout":
      return cancelRollout(
        found(state.rollouts, command.id, "rollout"),
        "An operator cancelled it",
      );
    case "HaltRollout": {
      const { id, reason } = command;
      const { status } = found(state.rollouts, id, "rollout");
      return ["running", "completed"].includes(status)
        ? [{ type: "RolloutHalted", data: { id, reason } }]
        : [];
    }
    case "ResumeRollout":
      return resumeRollout(state, found(state.rollouts, command.id, "rollout"), command);
    case "Advance":
      return command.plan();
  }
}

export const firmware = { initial, decide, evolve } satisfies Decider<
  FirmwareState,
  FirmwareCommand,
  FirmwareEvent
>;
