import { clearTimeout, setTimeout } from "node:timers";
import type { Context } from "hono";
import { stream } from "hono/streaming";
import type { Logger } from "../../app/ports/logger.ts";
import { messageOf, Refusal } from "../../domain/shared/errors.ts";
import { authenticate, type Identify } from "./authentication.ts";
import type { NodeEnv } from "../hono/request.ts";

const CHUNK_CHARACTERS = 64 * 1024;
/** A reader that takes nothing for this long loses its place. */
const STALL_MS = 60_000;

/** The long text responses of one route, each made as fast as it is read. */
export class Downloads {
  #open = 0;

  constructor(
    private readonly what: string,
    private readonly most: number,
    private readonly identify: Identify,
    private readonly log: Logger,
  ) {}

  serve(
    context: Context<NodeEnv>,
    parts: AsyncIterable<string>,
    headers: Record<string, string>,
  ): Response {
    const { what, most } = this;
    if (this.#open >= most) throw new Refusal("unavailable", `${most} ${what} are under way`);
    for (const [name, value] of Object.entries(headers)) context.header(name, value);
    const { outgoing } = context.env;
    return stream(context, async (body) => {
      const stalled = setTimeout(() => outgoing.destroy(), STALL_MS);
      outgoing.once("close", () => body.abort());
      this.#open++;
      try {
        let chunk = "";
        for await (const part of parts) {
          if ((chunk += part).length < CHUNK_CHARACTERS) continue;
          authenticate(context, this.identify);
          await body.write(chunk);
          if (body.aborted) return;
          stalled.refresh();
          chunk = "";
        }
        await body.write(chunk);
      } catch (error) {
        this.log.warn("A download failed", { what, error: messageOf(error) });
        // So that the reader cannot take what it has for the whole.
        outgoing.destroy();
      } finally {
        clearTimeout(stalled);
        this.#open--;
      }
    });
  }
}
