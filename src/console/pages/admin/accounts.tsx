import type { JSX } from "preact";
import { session } from "../../api.ts";
import { localDate, words } from "../../format.ts";
import { Action } from "../../forms/action.tsx";
import type { Field } from "../../forms/fields.ts";
import { useList } from "../../live.ts";
import type { AccountView, NewTokenView, TokenView } from "../../types.ts";
import { Card, Page } from "../../widgets/layout.tsx";
import { LoadedTable } from "../../widgets/table.tsx";
import { Copyable } from "../../widgets/values.tsx";

const ROLES = [["auditor", "Auditor: reads"], ["operator", "Operator: also changes the network"], [
  "administrator",
  "Administrator: also accounts, CAs and settings",
]] as const;
const ROLE: Field = { name: "role", label: "Role", kind: "select", options: ROLES };
const PASSWORD: Field = {
  name: "password",
  label: "New password",
  kind: "password",
  required: true,
  hint: "At least 12 characters.",
};

function Tokens(): JSX.Element {
  const own = ROLES.slice(0, ROLES.findIndex(([role]) => role === session.caller!.role) + 1);
  const create = (
    <Action<NewTokenView>
      label="New token"
      verb="Create"
      route="POST /tokens"
      fields={[{ name: "name", label: "Name", required: true }, { ...ROLE, options: own }, {
        name: "expiresInDays",
        label: "Days until it ends",
        kind: "number",
        placeholder: "Never",
      }]}
      done={({ token }) => (
        <>
          <p>It is shown only now.</p>
          <Copyable label="the token" text={token} />
        </>
      )}
    />
  );
  return (
    <Card title="API tokens" actions={create}>
      <LoadedTable
        loaded={useList<TokenView>(["accounts"], "GET /tokens")}
        empty={
          <>
            Create one for a script that calls the <a href="#/api">API</a>.
          </>
        }
        columns={{
          Name: ({ name }) => <bdi>{name}</bdi>,
          Owner: ({ username }) => username,
          Role: ({ role }) => words(role),
          Ends: ({ expiresAt }) => expiresAt ? localDate(expiresAt) : "Never",
          Actions: ({ id, name }) => (
            <Action label="Revoke" route="DELETE /tokens/{id}" params={{ id }} confirm={name} />
          ),
        }}
      />
    </Card>
  );
}

export function Accounts(): JSX.Element {
  const ownPassword = (
    <Action
      label="Change my password"
      verb="Change"
      route="PUT /sessions/current/password"
      fields={[{
        name: "currentPassword",
        label: "Current password",
        kind: "password",
        required: true,
      }, PASSWORD]}
      done="Your password is changed"
    />
  );
  const create = (
    <Action
      label="New account"
      verb="Create"
      route="POST /accounts"
      fields={[{ name: "username", label: "User name", required: true }, PASSWORD, ROLE]}
    />
  );
  return (
    <Page title="Accounts and tokens" actions={ownPassword}>
      <Card title="Accounts" actions={create}>
        <LoadedTable
          loaded={useList<AccountView>(["accounts"], "GET /accounts")}
          empty=""
          columns={{
            "User name": ({ username }) => username,
            Role: ({ role }) => words(role),
            Created: ({ createdAt }) => localDate(createdAt),
            Actions: ({ username, role }) => (
              <>
                <Action
                  label="Edit"
                  verb="Save"
                  title={`Edit ${username}`}
                  route="PATCH /accounts/{username}"
                  params={{ username }}
                  edits
                  values={{ role }}
                  fields={[ROLE, { ...PASSWORD, required: false, placeholder: "Unchanged" }]}
                />
                <Action
                  label="Delete"
                  route="DELETE /accounts/{username}"
                  params={{ username }}
                  intro="Its sessions and tokens end."
                  confirm={username}
                />
              </>
            ),
          }}
        />
      </Card>
      <Tokens />
    </Page>
  );
}
