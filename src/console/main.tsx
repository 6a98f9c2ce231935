import { type JSX, render } from "preact";
import { useEffect, useState } from "preact/hooks";
import { call, session } from "./api.ts";
import { SignIn } from "./pages/sign-in.tsx";
import { Shell } from "./shell.tsx";
import { applyTheme } from "./theme.tsx";
import type { CallerView } from "./types.ts";

function Console(): JSX.Element | null {
  const [caller, setCaller] = useState<CallerView | null | undefined>(undefined);
  session.caller = caller;
  useEffect(() => {
    const signedOut = (): void => setCaller(null);
    session.addEventListener("ended", signedOut);
    call<CallerView>("GET /sessions/current").then(setCaller, signedOut);
  }, []);
  if (caller === undefined) return null;
  return caller
    ? <Shell caller={caller} onSignOut={() => setCaller(null)} />
    : <SignIn onSignIn={setCaller} />;
}

applyTheme();
render(<Console />, document.getElementById("console")!);
