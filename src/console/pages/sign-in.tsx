import type { JSX } from "preact";
import { call } from "../api.ts";
import type { CallerView } from "../types.ts";
import { useAttempt } from "../use-attempt.ts";
import { Alert } from "../widgets/layout.tsx";

export function SignIn({ onSignIn }: { onSignIn(caller: CallerView): void }): JSX.Element {
  const { run, busy, error } = useAttempt();
  const signIn = (event: Event): void => {
    event.preventDefault();
    const login = Object.fromEntries(new FormData(event.currentTarget as HTMLFormElement));
    void run(async () => onSignIn(await call("POST /sessions", {}, { ...login, cookie: true })));
  };
  return (
    <main class="sign-in">
      <form class="card" onSubmit={signIn}>
        <h1 class="brand">
          <img src="/icon.svg" alt="" />Airledger
        </h1>
        <Alert error={error} />
        <div class="field">
          <label for="username">User name</label>
          <input
            id="username"
            name="username"
            required
            autocomplete="username"
            autocapitalize="none"
            autofocus
          />
        </div>
        <div class="field">
          <label for="password">Password</label>
          <input
            id="password"
            name="password"
            type="password"
            required
            autocomplete="current-password"
          />
          <small>The first start printed one for admin.</small>
        </div>
        <button type="submit" class="primary" disabled={busy}>Sign in</button>
      </form>
    </main>
  );
}
