import { found, Refusal } from "../../domain/shared/errors.ts";
import type { Sealed } from "../../domain/shared/secret.ts";
import { requireDirect } from "../../projections/gateways/membership.ts";
import { sessionOf } from "../cluster/commands.ts";
import type { Origin } from "../runtime/origin.ts";
import type { Sealer } from "../ports/sealer.ts";
import { newSecret } from "../runtime/random.ts";
import type { Services } from "../runtime/services.ts";

/** The AP hands this to a shell unquoted, so it must be letters and digits. */
export function newRootPassword(sealer: Sealer): Promise<Sealed> {
  return sealer.seal(newSecret(24));
}

export async function approve(
  { ledger, sealer }: Services,
  serial: string,
  { automatic }: { automatic: boolean },
  origin: Origin,
): Promise<void> {
  const rootPassword = await newRootPassword(sealer);
  await ledger.execute(
    "network",
    { type: "ApproveAccessPoint", serial, automatic, rootPassword },
    origin,
  );
}

export async function orderMove(
  { ledger }: Services,
  serial: string,
  to: string,
  origin: Origin,
): Promise<void> {
  requireDirect(ledger.models, serial, "A move between nodes");
  const session = sessionOf(ledger.models, serial);
  const moves = session.node === to
    ? []
    : [{ serial, sessionId: session.id, from: session.node, to }];
  await ledger.execute(
    "nodes",
    { type: "OrderMoves", reason: "operator", moves, by: null },
    origin,
  );
}

/** The reveal is recorded before the password is given. */
export async function revealRootPassword(
  { ledger, sealer }: Services,
  serial: string,
  origin: Origin,
): Promise<string> {
  const { rootPasswords, accessPoints } = ledger.models.network;
  const password = rootPasswords.get(serial);
  if (!password) {
    found(accessPoints, serial, "access point");
    throw new Refusal("conflict", `Access point ${serial} gets its root password when approved`);
  }
  await ledger.accessPoint(serial, { type: "RevealRootPassword" }, origin);
  return sealer.unseal(password);
}
