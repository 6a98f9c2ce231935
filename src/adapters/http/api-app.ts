import type { Hono } from "hono";
import { z } from "zod";
import { identify } from "../../app/access/credentials.ts";
import type { SignIn } from "../../app/access/sign-in.ts";
import type { ChangeFeed } from "../../app/runtime/change-feed.ts";
import type { ApCommands } from "../../app/cluster/commands.ts";
import type { Membership } from "../../app/cluster/membership.ts";
import type { Enrollment } from "../../app/pki/enrollment.ts";
import type { Publisher } from "../../app/feed/publisher.ts";
import { pastViewpoint, type Viewpoint } from "../../app/history/past.ts";
import type { KpiQueries } from "../../app/kpis/queries.ts";
import type { Notifier } from "../../app/ports/notifier.ts";
import type { RefusalLog } from "../../app/refusals/refusal-log.ts";
import type { Services } from "../../app/runtime/services.ts";
import { API_PATH } from "./api-path.ts";
import { Api } from "./api.ts";
import { catchUpFor } from "./fresh-models.ts";
import { addressOf, type NodeEnv } from "../hono/request.ts";
import { addAccessPointActions } from "./routes/access-point-actions.ts";
import { addAccessPointRoutes } from "./routes/access-points.ts";
import { addAccountRoutes } from "./routes/accounts.ts";
import { addAgentRoutes } from "./routes/agent.ts";
import { addAuditRoutes } from "./routes/audit.ts";
import { addChangeSetRoutes } from "./routes/change-sets.ts";
import { addChangeRoutes } from "./routes/changes.ts";
import { addClientRoutes } from "./routes/clients.ts";
import { addCommandRoutes } from "./routes/commands.ts";
import { addEventRoutes } from "./routes/events.ts";
import { addFeedRoutes } from "./routes/feed.ts";
import { addFloorPlanRoutes } from "./routes/floor-plans.ts";
import { addGatewayRoutes, type GatewayTools } from "./routes/gateways.ts";
import { addHistoryRoutes, type HistoryTools } from "./routes/history.ts";
import { addKpiRoutes } from "./routes/kpis.ts";
import { addProvisioningRoutes, type ProvisioningTools } from "./routes/provisioning.ts";
import { addNetworkRoutes } from "./routes/network.ts";
import { addNodeRoutes } from "./routes/nodes.ts";
import { addNoticeChannelRoutes } from "./routes/notice-channels.ts";
import { addNoticeRoutes } from "./routes/notices.ts";
import { addReadings } from "./routes/readings.ts";
import { addReportRoutes } from "./routes/reports.ts";
import { addRevertRoutes } from "./routes/reverts.ts";
import { addScanRoutes } from "./routes/scans.ts";
import { addSessionRoutes } from "./routes/sessions.ts";
import { addSummaryRoutes } from "./routes/summaries.ts";
import { addSyncRoutes } from "./routes/sync.ts";
import { addTokenRoutes } from "./routes/tokens.ts";
import { addTrafficRoutes } from "./routes/traffic.ts";
import { SystemView } from "./schemas.ts";

export interface ApiOptions {
  services: Services;
  enrollment: Enrollment;
  signIn: SignIn;
  membership: Membership;
  commands: ApCommands;
  kpis: KpiQueries;
  notifier: Notifier;
  changes: ChangeFeed;
  system(): SystemView;
  provisioning: ProvisioningTools;
  gateways: GatewayTools;
  history: HistoryTools;
  refusals: RefusalLog;
  publisher: Publisher;
  adminToken: string | undefined;
  stopping: AbortSignal;
}

export function apiApp(options: ApiOptions): Hono<NodeEnv> & Pick<Api, "roles"> {
  const { services, system, adminToken, kpis } = options;
  const { accounts } = services.ledger.models;
  const { history, membership, refusals } = options;
  const present = (): Viewpoint => ({
    models: services.ledger.models,
    now: services.clock.now(),
    isPast: false,
    isHealthy: (node) => membership.isHealthy(node),
  });
  const api = new Api({
    identify: (secret) => identify(secret, { accounts, adminToken, now: services.clock.now() }),
    catchUp: (context) => catchUpFor(services, context),
    viewpoint: (at) =>
      at === undefined
        ? present()
        : history.past.modelsAt(at).then((models) => pastViewpoint(models, at)),
    onDenied(context, reason, caller) {
      // A browser that has not signed in, or whose session has run out, tried nothing wrong.
      if (!caller && context.req.header("Authorization") === undefined) return;
      const address = addressOf(context.env.incoming.socket);
      const who = { account: caller?.username, actor: caller?.actor };
      refusals.record("RequestRefused", { address, reason, ...who });
    },
  });

  addReadings(api, services.store);
  addSessionRoutes(api, services, options.signIn);
  addAccessPointRoutes(api, services);
  addSummaryRoutes(api, kpis);
  addAccessPointActions(api, services, options.enrollment, options.commands);
  addCommandRoutes(api, services);
  addProvisioningRoutes(api, options.provisioning);
  addGatewayRoutes(api, options.gateways, options.provisioning.authorities, options.stopping);
  addScanRoutes(api, services);
  addNetworkRoutes(api, services);
  addChangeSetRoutes(api, services);
  addSyncRoutes(api, services);
  addKpiRoutes(api, services, kpis);
  addAgentRoutes(api, services, kpis, options.provisioning.agentVersion);
  addClientRoutes(api, services, kpis);
  addReportRoutes(api, services, kpis);
  addFloorPlanRoutes(api, services, kpis);
  addNoticeRoutes(api, services);
  addNoticeChannelRoutes(api, services, options.notifier, system().hostname);
  addNodeRoutes(api, services, present);
  addHistoryRoutes(api, services, history, kpis);
  addRevertRoutes(api, services, history);
  addAuditRoutes(api, services, history);
  addEventRoutes(api, services);
  addChangeRoutes(api, services, options.changes, options.stopping);
  addTrafficRoutes(api, services, options.stopping);
  addFeedRoutes(api, services, { ...options, version: system().version });
  addAccountRoutes(api, services);
  addTokenRoutes(api, services);

  api.add({
    route: "GET /system",
    id: "getSystem",
    summary: "Show what APs need in order to find and trust this controller",
    role: "auditor",
    returns: SystemView,
  }, system);

  let document: Record<string, unknown> | undefined;
  api.add({
    route: "GET /openapi.json",
    id: "getOpenApi",
    summary: "This document",
    role: "anyone",
    returns: z.record(z.string(), z.unknown()),
  }, () =>
    document ??= {
      ...api.app.getOpenAPI31Document({
        openapi: "3.1.0",
        info: {
          title: "Airledger",
          version: system().version,
          description: "An operation's `x-role` is the weakest role that may call it.",
        },
        servers: [{ url: API_PATH }],
      }),
    });

  return Object.assign(api.app, { roles: api.roles });
}
