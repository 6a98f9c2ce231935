import { type Command, Option } from "commander";
import type {
  AccountView,
  NewTokenView,
  SessionView,
  TokenView,
} from "../../adapters/http/schemas.ts";
import { Role } from "../../domain/accounts/model.ts";
import { ApiClient, ApiError, path } from "../api-client.ts";
import { askSecret } from "../ask-secret.ts";
import { wholeNumber } from "../flags.ts";
import { asTable, type Remote, remote, someChange } from "../remote.ts";
import { forgetLogin, savedLogin, saveLogin } from "../saved-login.ts";

const roleOption = (): Option => new Option("--role <role>").choices(Role.options);

function addSessionCommands(program: Command): void {
  remote(
    program.command("login").description("sign in for 12 hours").argument(
      "[username]",
      "",
      "admin",
    ),
    async ({ api, args }) => {
      const login = { username: args.at(0) ?? "admin", password: await askSecret("Password") };
      const { token, ...session } = await api.send<SessionView>("POST", "/sessions", login);
      saveLogin({ ...api.target, token: token! });
      return session;
    },
    ({ username, role }) => `Signed in as ${username} (${role}).`,
  );
  program.command("logout").description("end the saved session").action(async () => {
    const login = savedLogin();
    if (!login) return console.log("Not signed in.");
    forgetLogin();
    await new ApiClient(login).send("DELETE", "/sessions/current").catch((error: unknown) => {
      const alreadyOver = error instanceof ApiError && error.status === 401;
      if (!alreadyOver) throw error;
    });
    console.log("Signed out.");
  });
  remote(
    program.command("password").description("change your own password"),
    async ({ api }) =>
      api.send("PUT", "/sessions/current/password", {
        currentPassword: await askSecret("Current password"),
        password: await askSecret("New password"),
      }),
    () => "Changed.",
  );
}

function addTokenCommands(program: Command): void {
  const group = program.command("token").description("list, create and revoke API tokens");
  remote(
    group.command("list").description("list them"),
    ({ api }) => api.list<TokenView>("/tokens"),
    asTable<TokenView>({
      ID: (token) => token.id,
      NAME: (token) => token.name,
      OWNER: (token) => token.username,
      ROLE: (token) => token.role,
      EXPIRES: (token) => token.expiresAt ?? "never",
    }),
  );
  remote(
    group.command("create").description("print a new token, once").argument("<name>")
      .addOption(roleOption()).option("--expires-in-days <days>", "(default: never)", wholeNumber),
    ({ api, args, options }: Remote<object>) =>
      api.send<NewTokenView>("POST", "/tokens", { name: args[0], ...options }),
    ({ token }) => token,
  );
  remote(
    group.command("revoke").description("revoke one").argument("<token>", "its name or id"),
    async ({ api, args }) =>
      api.send("DELETE", `/tokens/${await api.idOf("/tokens", "token", args[0])}`),
    () => "Revoked.",
  );
}

export function addAccountCommands(program: Command): void {
  addSessionCommands(program);
  const group = program.command("account").description("list, create and change accounts");
  remote(
    group.command("list").description("list them"),
    ({ api }) => api.list<AccountView>("/accounts"),
    asTable<AccountView>({
      USERNAME: (account) => account.username,
      ROLE: (account) => account.role,
      CREATED: (account) => account.createdAt,
    }),
  );
  remote(
    group.command("create").description("create one; asks for its password").argument("<username>")
      .addOption(roleOption().makeOptionMandatory()),
    async ({ api, args, options: { role } }: Remote<{ role: string }>) =>
      api.send("POST", "/accounts", {
        username: args[0],
        role,
        password: await askSecret("Password"),
      }),
  );
  remote(
    group.command("update").description("change its role or password").argument("<username>")
      .addOption(roleOption()).option("--password", "ask for a new password"),
    async ({ api, args, options }: Remote<{ role?: string; password?: true }>) =>
      api.send(
        "PATCH",
        path`/accounts/${args[0]}`,
        someChange({
          role: options.role,
          password: options.password && await askSecret("New password"),
        }),
      ),
  );
  remote(
    group.command("delete").description("delete one").argument("<username>"),
    ({ api, args }) => api.send("DELETE", path`/accounts/${args[0]}`),
    () => "Deleted.",
  );
  addTokenCommands(program);
}
