import type { JSX } from "preact";
import type { CallerView } from "../../adapters/http/schemas.ts";
import { api } from "../api.ts";
import { useAction } from "../use-action.ts";
import { Alert, Field } from "../widgets.tsx";

export function SignIn({ onSignIn }: { onSignIn(caller: CallerView): void }): JSX.Element {
  const action = useAction();
  const signIn = action.submit(async (form) =>
    onSignIn(await api("POST", "/sessions", { ...Object.fromEntries(form), cookie: true }))
  );
  return (
    <main class="sign-in">
      <form class="card" onSubmit={signIn}>
        <h1 class="brand">
          <img src="/icon.svg" alt="" />Airledger
        </h1>
        <Alert error={action.error} />
        <Field label="User name" name="username">
          {(control) => <input {...control} required autocomplete="username" autofocus />}
        </Field>
        <Field label="Password" name="password" hint="The first start printed one for admin.">
          {(control) => (
            <input {...control} type="password" required autocomplete="current-password" />
          )}
        </Field>
        <button type="submit" class="primary" disabled={action.busy}>Sign in</button>
      </form>
    </main>
  );
}
