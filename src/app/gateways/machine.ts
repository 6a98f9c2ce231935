import { invalid } from "../../domain/shared/errors.ts";
import type { MachineInput } from "../../domain/gateways/input.ts";
import { hostNames } from "../../domain/nodes/state.ts";
import { servingAuthority, trustBundle } from "../../domain/pki/state.ts";
import { toSerial } from "../../domain/shared/serial.ts";
import type { Origin } from "../runtime/origin.ts";
import type { Authorities } from "../pki/authorities.ts";
import type { CertificateAndKey } from "../ports/certificates.ts";

/** All that a gateway's machine is given. */
export interface Machine extends MachineInput {
  identity: CertificateAndKey;
  /** In PEM: the CA that signed it, and every CA whose APs it is to accept. */
  issuer: string;
  trusted: string;
}

/** The key is made for the caller, and is not kept. */
export async function equipMachine(
  authorities: Authorities,
  input: MachineInput,
  origin: Origin,
): Promise<Machine> {
  const { ledger, clock } = authorities.services;
  const { nodes, pki } = ledger.models;
  const hostname = input.hostname;
  const address = input.address.split("/")[0]!;
  // With such a certificate the machine could pass for this controller, or for an AP.
  const taken = [...hostNames(nodes), "localhost"];
  if (taken.includes(hostname) || toSerial(hostname)) {
    throw invalid("hostname", "It must not be this controller's name, localhost or a MAC address");
  }
  if (taken.includes(address)) throw invalid("address", "It is this controller's address");
  const authority = await authorities.opened(servingAuthority(pki, clock.now()));
  const identity = await authorities.issuer.issueForGateway(authority, hostname, address);
  const file = { hostname, address, notAfter: identity.notAfter };
  await ledger.execute("gateways", { type: "NoteMachineFile", file }, origin);
  return { ...input, identity, issuer: authority.certificate, trusted: trustBundle(pki) };
}
