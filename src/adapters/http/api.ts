import { OpenAPIHono, type RouteConfig } from "@hono/zod-openapi";
import type { Context } from "hono";
import { z } from "zod";
import type { Caller } from "../../app/access/credentials.ts";
import { newOrigin, type Origin } from "../../app/origin.ts";
import { permits, type Role } from "../../domain/accounts/model.ts";
import { Refusal } from "../../domain/errors.ts";
import { validated } from "../../domain/validation.ts";
import { isRecord } from "../../domain/json.ts";
import { authenticate, type Identify } from "./authentication.ts";
import { type NodeEnv, readBody } from "./request.ts";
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

/** One declaration gives a route its access check, its validation and its OpenAPI entry. */
export class Api {
  readonly app = new OpenAPIHono<NodeEnv>();
  /** By route. */
  readonly roles: Record<string, Access> = {};

  constructor(
    readonly identify: Identify,
    private readonly catchUp: (context: Context<NodeEnv>) => Promise<void>,
  ) {
    this.app.openAPIRegistry
      .registerComponent("securitySchemes", "bearer", { type: "http", scheme: "bearer" });
  }

  add<Needs extends Access, Params, Query, Body, Result = void>(
    operation: Operation<Needs, Params, Query, Body, Result>,
    handle: (
      call: Call<Needs, Params, Query, Body>,
    ) => NoInfer<Result> | Response | Promise<NoInfer<Result> | Response>,
  ): void {
    const [method, path] = operation.route.split(" ") as [string, string];
    this.roles[operation.route] = operation.role;
    this.app.openAPIRegistry.registerPath(
      describe(operation, method.toLowerCase() as Method, path),
    );
    this.app.on(method, path.replace(/{(\w+)}/g, ":$1"), async (context) => {
      const { role, params, query, body, returns, status, maxBodyBytes } = operation;
      await this.catchUp(context);
      const caller = this.#authorise(context, role);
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
      if (method === "DELETE") await refuseDryRun(context);
      const result = await handle(call as Call<Needs, Params, Query, Body>);
      if (operation.streams) return result as Response;
      if (isRecord(result) && typeof result.etag === "string") context.header("ETag", result.etag);
      // Parsing drops whatever the schema does not name, such as a hash or a sealed secret.
      return returns
        ? context.json((operation.unchecked ? result : returns.parse(result)) as object, status)
        : context.body(null, 204);
    });
  }

  #authorise(context: Context<NodeEnv>, needed: Access): Caller | null {
    if (needed === "anyone") return null;
    const caller = authenticate(context, this.identify);
    if (permits(caller.role, needed)) return caller;
    throw new Refusal("forbidden", `This needs the ${needed} role; yours is ${caller.role}`);
  }
}
