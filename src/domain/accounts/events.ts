import { z } from "zod";
import type { EventOf } from "../shared/event.ts";
import { Sealed } from "../shared/secret.ts";
import { Account, ApiToken, Role, Session } from "./model.ts";

const username = z.string();

export const accountEvents = {
  AccountCreated: Account,
  RoleChanged: z.object({ username, role: Role }),
  /** Ends the account's sessions, except the one that made the change. */
  PasswordChanged: z.object({ username, passwordHash: Sealed, sessionId: z.string().nullable() }),
  /** Ends the account's sessions and tokens. */
  AccountDeleted: z.object({ username }),
  SignedIn: Session.extend({ address: z.string() }),
  SignedOut: z.object({ id: z.string() }),
  ApiTokenCreated: ApiToken,
  ApiTokenRevoked: z.object({ id: z.string() }),
};

export type AccountEvent = EventOf<typeof accountEvents>;
