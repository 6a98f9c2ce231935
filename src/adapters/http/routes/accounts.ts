import { z } from "zod";
import { sealedHash } from "../../../app/access/accounts.ts";
import type { Services } from "../../../app/runtime/services.ts";
import { Password, Role, Username } from "../../../domain/accounts/model.ts";
import { found } from "../../../domain/shared/errors.ts";
import type { Api } from "../api.ts";
import { pageOf, PageQuery, paginate } from "../paging.ts";
import { AccountView } from "../schemas.ts";

const params = z.object({ username: Username });

export function addAccountReadings(api: Api): void {
  api.addReading({
    route: "GET /accounts",
    id: "listAccounts",
    summary: "List accounts",
    query: PageQuery,
    returns: pageOf(AccountView),
  }, ({ query, models }) => paginate(models.accounts.accounts, query, (account) => account));
}

export function addAccountRoutes(api: Api, services: Services): void {
  const { ledger } = services;
  const { accounts } = ledger.models.accounts;

  api.add({
    route: "POST /accounts",
    id: "createAccount",
    summary: "Create an account",
    role: "administrator",
    body: z.strictObject({ username: Username, password: Password, role: Role }),
    returns: AccountView,
    status: 201,
  }, async ({ body: { username, password, role }, origin }) => {
    const account = { username, role, passwordHash: await sealedHash(services, password) };
    await ledger.execute("accounts", { type: "CreateAccount", account }, origin);
    return found(accounts, username, "account");
  });

  api.add({
    route: "PATCH /accounts/{username}",
    id: "changeAccount",
    summary: "Change an account's role, or set its password and end its sessions",
    role: "administrator",
    params,
    body: z.strictObject({ password: Password, role: Role }).partial(),
    returns: AccountView,
  }, async ({ params: { username }, body: { password, role }, caller: { sessionId }, origin }) => {
    const passwordHash = password === undefined ? undefined : await sealedHash(services, password);
    await ledger.execute("accounts", {
      type: "ChangeAccount",
      username,
      role,
      passwordHash,
      sessionId,
    }, origin);
    return found(accounts, username, "account");
  });

  api.add({
    route: "DELETE /accounts/{username}",
    id: "deleteAccount",
    summary: "Delete an account, with its sessions and tokens",
    role: "administrator",
    params,
  }, async ({ params: { username }, origin }) => {
    await ledger.execute("accounts", { type: "DeleteAccount", username }, origin);
  });
}
