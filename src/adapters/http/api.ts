import { OpenAPIHono, type RouteConfig } from "@hono/zod-openapi";
import type { Context } from "hono";
import { z } from "zod";
import type { Caller } from "../../app/access/credentials.ts";
import type { Viewpoint } from "../../app/history/past.ts";
import { newOrigin, type Origin } from "../../app/runtime/origin.ts";
import { permits, type Role } from "../../domain/accounts/model.ts";
import { Refusal } from "../../domain/shared/errors.ts";
import { validated } from "../../domain/shared/validation.ts";
import { isRecord } from "../../domain/shared/json.ts";
import { authenticate, type Identify } from "./authentication.ts";
import { type NodeEnv, readBody } from "../hono/request.ts";
import { Instant } from "./routes/kpi-query.ts";
import { Problem } from "./schemas.ts";
import { MAX_FILE_BYTES, readJson, refuseDryRun } from "./json-body.ts";

type Method = "get" | "post" | "put" | "patch" | "delete";
type Access = Role | "anyone";

export interface Operation<Needs extends Access, Params, Query, Body, Result> {
  /** Such as `POST /wlans/{id}`. */
  route: `${Uppercase<Method>} /${string}`;
  id: string;
  summary: string;
  /** The weakest role that may call it. */
  role: Needs;
  params?: z.ZodType<Params>;
  query?: z.ZodType<Query>;
  body?: z.ZodType<Body>;
  /** No body then counts as `{}`. */
  bodyIsOptional?: boolean;
  maxBodyBytes?: number;
  /** The media type of a body that the handler reads itself, from `file`. */
  uploads?: string;
  /** The fields of a multipart body, which the handler reads as a stream. */
  form?: z.ZodType;
  /** Whether it honours If-Match, which the handler gets as `ifMatch`. */
  conditional?: boolean;
  /** Left out: 204 with no body. */
  returns?: z.ZodType<Result>;
  /** Sends the result as it is. Only for one that can hold nothing but what `returns` names. */
  unchecked?: boolean;
  status?: 201 | 202;
  /** For a handler that returns a `Response` of its own. */
  streams?: string;
}

export type Call<Needs extends Access, Params, Query, Body> =
  & { params: Params; query: Query; body: Body; context: Context<NodeEnv> }
  & { file: Uint8Array; ifMatch: string | undefined }
  & (Needs extends Role ? { caller: Caller; origin: Origin } : unknown);

type Handler<Given, Result> = (
  call: Given,
) => NoInfer<Result> | Response | Promise<NoInfer<Result> | Response>;

const NOTHING = z.strictObject({});

const IF_MATCH = z.object({
  "If-Match": z.string().optional().describe("An `etag` read earlier. 412 if it is out of date"),
});

type AnyOperation = Operation<Access, unknown, unknown, unknown, unknown>;

function describe(operation: AnyOperation, method: Method, path: string): RouteConfig {
  const { id, summary, role, params, query, body, returns, streams, uploads } = operation;
  const text = (type: string) => ({ [type]: { schema: z.string() } });
  const json = (schema: z.ZodType) => ({ "application/json": { schema } });
  const content = streams ? text(streams) : returns && json(returns);
  const form = operation.form && { "multipart/form-data": { schema: operation.form } };
  const takes = uploads ? text(uploads) : form ?? (body && json(body));
  return {
    method,
    path,
    operationId: id,
    summary,
    tags: [path.split("/")[1]!],
    "x-role": role,
    security: role === "anyone" ? [] : [{ bearer: [] }],
    request: {
      params: params as z.ZodObject | undefined,
      query: query as z.ZodObject | undefined,
      headers: operation.conditional ? IF_MATCH : undefined,
      body: takes && { required: !operation.bodyIsOptional, content: takes },
    },
    responses: {
      [operation.status ?? (content ? 200 : 204)]: { description: "Done", content },
      default: {
        description: "Refused or failed",
        content: { "application/problem+json": { schema: Problem } },
      },
    },
  };
}

export interface ApiHost {
  identify: Identify;
  catchUp(context: Context<NodeEnv>): Promise<void>;
  /** The present, or the past at an instant. */
  viewpoint(at: number | undefined): Viewpoint | Promise<Viewpoint>;
  /** `caller` is null if the credentials were the fault. */
  onDenied(context: Context<NodeEnv>, reason: string, caller: Caller | null): void;
}

const AT = { at: Instant.optional().describe("Answer as things stood at this instant") };

/** One declaration gives a route its access check, its validation and its OpenAPI entry. */
export class Api {
  readonly app = new OpenAPIHono<NodeEnv>();
  /** By route. */
  readonly roles: Record<string, Access> = {};

  readonly identify: Identify;

  constructor(private readonly host: ApiHost) {
    this.identify = host.identify;
    this.app.openAPIRegistry
      .registerComponent("securitySchemes", "bearer", { type: "http", scheme: "bearer" });
  }

  add<Needs extends Access, Params, Query, Body, Result = void>(
    operation: Operation<Needs, Params, Query, Body, Result>,
    handle: Handler<Call<Needs, Params, Query, Body>, Result>,
  ): void {
    const [method, path] = operation.route.split(" ") as [string, string];
    this.roles[operation.route] = operation.role;
    this.app.openAPIRegistry.registerPath(
      describe(operation, method.toLowerCase() as Method, path),
    );
    this.app.on(method, path.replace(/{(\w+)}/g, ":$1"), async (context) => {
      const { role } = operation;
      await this.host.catchUp(context);
      let caller: Caller | null = null;
      try {
        caller = role === "anyone" ? null : authenticate(context, this.identify);
        return await this.#answer(operation, handle, context, caller);
      } catch (error) {
        const denied = error instanceof Refusal && role !== "anyone" &&
          (error.kind === "forbidden" || error.kind === "unauthenticated");
        if (denied) this.host.onDenied(context, `${operation.route}: ${error.message}`, caller);
        throw error;
      }
    });
  }

  /** A GET that any role may call, and that can be asked about the past with `?at=`. */
  addReading<Params, Query, Result = void>(
    operation: Omit<Operation<"auditor", Params, Query, unknown, Result>, "role">,
    handle: Handler<Call<"auditor", Params, Query, unknown> & Viewpoint, Result>,
  ): void {
    const query = ((operation.query ?? NOTHING) as z.ZodObject).extend(AT) as z.ZodType<unknown>;
    this.add({ ...operation, role: "auditor", query }, async (call) => {
      const { at, ...own } = call.query as { at?: string };
      const viewpoint = await this.host.viewpoint(at ? Date.parse(at) : undefined);
      return handle({ ...call, query: own as Query, ...viewpoint });
    });
  }

  async #answer<Needs extends Access, Params, Query, Body, Result>(
    operation: Operation<Needs, Params, Query, Body, Result>,
    handle: Handler<Call<Needs, Params, Query, Body>, Result>,
    context: Context<NodeEnv>,
    caller: Caller | null,
  ): Promise<Response> {
    const { role, params, query, body, returns, status, maxBodyBytes } = operation;
    if (caller && !permits(caller.role, role as Role)) {
      throw new Refusal("forbidden", `This needs the ${role} role; yours is ${caller.role}`);
    }
    const call = {
      context,
      ...caller && { caller, origin: newOrigin(caller.actor) },
      params: params && validated(params, context.req.param(), "path"),
      query: validated<unknown>(query ?? NOTHING, context.req.query(), "query"),
      body: body &&
        validated(body, await readJson(context, maxBodyBytes, operation.bodyIsOptional), "body"),
      file: operation.uploads && await readBody(context, maxBodyBytes ?? MAX_FILE_BYTES),
      ifMatch: context.req.header("If-Match"),
    };
    if (context.req.method === "DELETE") await refuseDryRun(context);
    const result = await handle(call as Call<Needs, Params, Query, Body>);
    if (operation.streams) return result as Response;
    if (isRecord(result) && typeof result.etag === "string") context.header("ETag", result.etag);
    // Parsing drops whatever the schema does not name, such as a hash or a sealed secret.
    return returns
      ? context.json((operation.unchecked ? result : returns.parse(result)) as object, status)
      : context.body(null, 204);
  }
}
