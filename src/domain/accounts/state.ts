import { emptyTables, type Tables, updateRow } from "../shared/decider.ts";
import type { AccountEvent } from "./events.ts";
import type { Account, ApiToken, Session } from "./model.ts";

export interface AccountsState {
  accounts: Map<string, Account & { createdAt: string }>;
  sessions: Map<string, Session>;
  tokens: Map<string, ApiToken & { createdAt: string }>;
}

export function initial(tables: Tables = emptyTables): AccountsState {
  return { accounts: tables("accounts"), sessions: tables("sessions"), tokens: tables("tokens") };
}

function deleteWhere<Row>(table: Map<string, Row>, matches: (row: Row) => boolean): void {
  for (const [key, row] of table) if (matches(row)) table.delete(key);
}

export function evolve(state: AccountsState, event: AccountEvent, time: string): AccountsState {
  const { type, data } = event;
  switch (type) {
    case "AccountCreated":
      state.accounts.set(data.username, { ...data, createdAt: time });
      break;
    case "RoleChanged":
      updateRow(state.accounts, data.username, { role: data.role });
      break;
    case "PasswordChanged":
      updateRow(state.accounts, data.username, { passwordHash: data.passwordHash });
      deleteWhere(
        state.sessions,
        ({ username, id }) => username === data.username && id !== data.sessionId,
      );
      break;
    case "AccountDeleted":
      state.accounts.delete(data.username);
      deleteWhere(state.sessions, ({ username }) => username === data.username);
      deleteWhere(state.tokens, ({ username }) => username === data.username);
      break;
    case "SignedIn":
      deleteWhere(state.sessions, ({ expiresAt }) => expiresAt <= time);
      state.sessions.set(data.id, data);
      break;
    case "SignedOut":
      state.sessions.delete(data.id);
      break;
    case "ApiTokenCreated":
      state.tokens.set(data.id, { ...data, createdAt: time });
      break;
    case "ApiTokenRevoked":
      state.tokens.delete(data.id);
      break;
    default:
      data satisfies never;
  }
  return state;
}
