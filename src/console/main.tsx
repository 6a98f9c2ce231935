import { type JSX, render } from "preact";
import { useEffect, useState } from "preact/hooks";
import type { CallerView } from "../adapters/http/schemas.ts";
import { api, session } from "./api.ts";
import { SignIn } from "./pages/sign-in.tsx";
import { Shell } from "./shell.tsx";

function Console(): JSX.Element | null {
  const [caller, setCaller] = useState<CallerView | null | undefined>(undefined);
  useEffect(() => {
    const signedOut = (): void => setCaller(null);
    session.addEventListener("ended", signedOut);
    api<CallerView>("GET", "/sessions/current").then(setCaller, signedOut);
  }, []);
  if (caller === undefined) return null;
  return caller
    ? <Shell caller={caller} onSignOut={() => setCaller(null)} />
    : <SignIn onSignIn={setCaller} />;
}

render(<Console />, document.getElementById("console")!);
