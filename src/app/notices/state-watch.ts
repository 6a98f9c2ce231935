import { ROLLOUT_EVENTS } from "../../domain/firmware/events.ts";
import { isOfType } from "../../domain/catalogue.ts";
import type { RecordedEvent } from "../../domain/shared/event.ts";
import { openNotices } from "../../domain/notices/state.ts";
import { GATEWAYS_STREAM, NETWORK_STREAM, NODES_STREAM, serialOf } from "../../domain/streams.ts";
import { reviewController } from "../../projections/health/provisioning.ts";
import {
  reviewAccessPoint,
  reviewGateways,
  reviewNode,
} from "../../projections/health/recorded-state.ts";
import type { Reactor } from "../runtime/reactor.ts";
import { Reconciler } from "../runtime/reconciler.ts";
import { type Services, systemOrigin } from "../runtime/services.ts";
import { recordFindings } from "./findings.ts";

/** The events after which any AP's conditions may differ. */
const FLEET_WIDE_EVENTS = [
  "SettingsChanged",
  "AuthorityCreated",
  "AuthorityAdded",
  "AuthorityRetired",
  "AuthorityTrusted",
  "AuthorityDistrusted",
  "FirmwareDeleted",
] as const;

/** Under the lease: opens and clears the notices that need no report from an AP. */
export function stateWatch(services: Services): Reactor {
  const { ledger: { models }, clock } = services;
  const watchingSince = clock.now();

  const watch = (field: "serial" | "node", review: typeof reviewNode): Reconciler =>
    new Reconciler(`${field}-watch`, services, async (key, cause) => {
      const findings = review(models, key, { now: clock.now(), watchingSince });
      const subject = { serial: null, node: null, [field]: key };
      await recordFindings(services, subject, findings, systemOrigin(services, cause));
      return findings.nextLook;
    });
  const accessPoints = watch("serial", reviewAccessPoint);
  const nodes = watch("node", reviewNode);
  const controller = new Reconciler("controller-watch", services, async (_, cause) => {
    const findings = reviewController(models, clock.now());
    reviewGateways(models, findings, { now: clock.now(), watchingSince });
    const subject = { serial: null, node: null };
    await recordFindings(services, subject, findings, systemOrigin(services, cause));
    return findings.nextLook;
  });

  function checkNodes(cause?: RecordedEvent): void {
    const named = openNotices(models.notices).flatMap(({ node }) => node ?? []);
    for (const name of [...models.nodes.members.keys(), ...named]) nodes.check(name, cause);
  }

  function checkAll(): void {
    for (const serial of models.accessPoints.keys()) accessPoints.check(serial);
    checkNodes();
    controller.check("");
  }

  checkAll();
  return {
    onEvent(event) {
      const serial = serialOf(event);
      if (serial) accessPoints.check(serial, event);
      if (event.stream === NODES_STREAM) checkNodes(event);
      if (event.stream === NETWORK_STREAM && !serial) {
        for (const key of models.notices.open.keys()) {
          if (models.accessPoints.has(key)) accessPoints.check(key, event);
        }
      }
      if (isOfType(event, ROLLOUT_EVENTS)) controller.check("", event);
      if (event.stream === GATEWAYS_STREAM || isOfType(event, FLEET_WIDE_EVENTS)) checkAll();
    },
    stop: async () =>
      void await Promise.all([accessPoints.stop(), nodes.stop(), controller.stop()]),
  };
}
