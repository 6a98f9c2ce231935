import { type Decider, sortedBy } from "../shared/decider.ts";
import { found, Refusal } from "../shared/errors.ts";
import type { Sealed } from "../shared/secret.ts";
import type { AccountEvent } from "./events.ts";
import type { Account, ApiToken, Role, Session } from "./model.ts";
import { type AccountsState, evolve, initial } from "./state.ts";

const MAX_ACCOUNTS = 1_000;
const MAX_TOKENS_PER_ACCOUNT = 100;
const MAX_SESSIONS_PER_ACCOUNT = 50;

export const WRONG_CREDENTIALS = "The user name or password is wrong";

interface AccountChanges {
  username: string;
  role?: Role;
  passwordHash?: Sealed;
  sessionId: string | null;
}

export type AccountCommand =
  | { type: "CreateAccount"; account: Account }
  | { type: "ChangeAccount" } & AccountChanges
  | { type: "DeleteAccount"; username: string }
  | { type: "SignIn"; session: Session; address: string; checkedHash: Sealed }
  | { type: "SignOut"; id: string }
  | { type: "CreateApiToken"; token: ApiToken }
  | { type: "RevokeApiToken"; id: string };

function createAccount(state: AccountsState, account: Account): AccountEvent[] {
  if (state.accounts.has(account.username)) {
    const message = `An account named ${account.username} already exists`;
    throw new Refusal("conflict", message, { field: "username" });
  }
  if (state.accounts.size >= MAX_ACCOUNTS) {
    throw new Refusal("conflict", `The limit of ${MAX_ACCOUNTS} accounts is reached`);
  }
  return [{ type: "AccountCreated", data: account }];
}

function requireAnotherAdministrator(state: AccountsState, username: string): void {
  const others = state.accounts.values().filter((account) => account.username !== username);
  if (!others.some((account) => account.role === "administrator")) {
    throw new Refusal("conflict", `${username} is the last administrator`);
  }
}

function changeAccount(state: AccountsState, changes: AccountChanges): AccountEvent[] {
  const { username, role, passwordHash, sessionId } = changes;
  const account = found(state.accounts, username, "account");
  const events: AccountEvent[] = [];
  if (role && role !== account.role) {
    requireAnotherAdministrator(state, username);
    events.push({ type: "RoleChanged", data: { username, role } });
  }
  if (passwordHash) {
    events.push({ type: "PasswordChanged", data: { username, passwordHash, sessionId } });
  }
  return events;
}

function signIn(
  state: AccountsState,
  { session, address, checkedHash }: Extract<AccountCommand, { type: "SignIn" }>,
): AccountEvent[] {
  // Checking a password takes long enough for it to have been changed meanwhile.
  if (state.accounts.get(session.username)?.passwordHash.digest !== checkedHash.digest) {
    throw new Refusal("unauthenticated", WRONG_CREDENTIALS);
  }
  const own = state.sessions.values().filter(({ username }) => username === session.username);
  const oldest = sortedBy(own, ({ id }) => id).slice(0, 1 - MAX_SESSIONS_PER_ACCOUNT);
  return [
    ...oldest.map(({ id }): AccountEvent => ({ type: "SignedOut", data: { id } })),
    { type: "SignedIn", data: { ...session, address } },
  ];
}

function createApiToken(state: AccountsState, token: ApiToken): AccountEvent[] {
  if (token.username !== null) found(state.accounts, token.username, "account");
  const own = [...state.tokens.values()].filter(({ username }) => username === token.username);
  if (own.length >= MAX_TOKENS_PER_ACCOUNT) {
    throw new Refusal("conflict", `The limit of ${MAX_TOKENS_PER_ACCOUNT} tokens is reached`);
  }
  return [{ type: "ApiTokenCreated", data: token }];
}

function decide(state: AccountsState, command: AccountCommand): AccountEvent[] {
  switch (command.type) {
    case "CreateAccount":
      return createAccount(state, command.account);
    case "ChangeAccount":
      return changeAccount(state, command);
    case "DeleteAccount":
      found(state.accounts, command.username, "account");
      requireAnotherAdministrator(state, command.username);
      return [{ type: "AccountDeleted", data: { username: command.username } }];
    case "SignIn":
      return signIn(state, command);
    case "SignOut":
      return state.sessions.has(command.id)
        ? [{ type: "SignedOut", data: { id: command.id } }]
        : [];
    case "CreateApiToken":
      return createApiToken(state, command.token);
    case "RevokeApiToken":
      found(state.tokens, command.id, "token");
      return [{ type: "ApiTokenRevoked", data: { id: command.id } }];
  }
}

export const accounts = { initial, decide, evolve } satisfies Decider<
  AccountsState,
  AccountCommand,
  AccountEvent
>;
