import type { TLSSocket } from "node:tls";
import { type Context, Hono } from "hono";
import { auth as basicCredentials } from "hono/utils/basic-auth";
import type { Applicant, Enrollment } from "../../app/pki/enrollment.ts";
import type { RefusalLog } from "../../app/refusals/refusal-log.ts";
import { Refusal } from "../../domain/shared/errors.ts";
import { toSerial } from "../../domain/shared/serial.ts";
import { addressOf, type NodeEnv, readBody } from "../hono/request.ts";
import type { IdentifyPeer } from "../pki/peer-identity.ts";
import { certsOnly } from "./certs-only.ts";
import { verifiedPublicKey } from "./csr.ts";

export const EST_PATH = "/.well-known/est";
const MAX_REQUEST_BYTES = 16 * 1024;

const PKCS7_HEADERS = {
  "Content-Type": "application/pkcs7-mime; smime-type=certs-only",
  "Content-Transfer-Encoding": "base64",
};

export interface EstOptions {
  /** The CAs that APs must trust, in PEM. */
  bundle(): string;
  enrollment: Enrollment;
  identifyPeer: IdentifyPeer;
  refusals: RefusalLog;
}

/** RFC 7030, to be served under `EST_PATH`. */
export function estApp(options: EstOptions): Hono<NodeEnv> {
  const { bundle, enrollment, identifyPeer, refusals } = options;

  async function enroll(c: Context<NodeEnv>, { acceptToken }: { acceptToken: boolean }) {
    const { socket } = c.env.incoming;
    const peer = identifyPeer(socket as TLSSocket);
    // A token comes first: the stock client also presents its maker's certificate.
    const basic = acceptToken ? basicCredentials(c.req.raw) : undefined;
    const serial = basic ? toSerial(basic.username) : peer.serial;
    try {
      if (!basic && !peer.verified) {
        const hint = acceptToken ? "; send an enrolment token as Basic serial:token" : "";
        throw new Refusal("unauthenticated", peer.reason + hint);
      }
      if (!serial) throw new Refusal("unauthenticated", "The user name must be the AP's serial");
      const applicant: Applicant = {
        serial,
        token: basic?.password ?? null,
        ...!basic && peer.verified && { proof: peer },
      };
      const readKey = async () => verifiedPublicKey(await readBody(c, MAX_REQUEST_BYTES));
      return c.body(certsOnly(await enrollment.enroll(applicant, readKey)), 200, PKCS7_HEADERS);
    } catch (error) {
      if (error instanceof Refusal) {
        const refused = { address: addressOf(socket), serial, reason: error.message };
        if (basic || peer.verified) refusals.record("EnrollmentRefused", refused);
        else refusals.recordUnverified("EnrollmentRefused", refused);
      }
      throw error;
    }
  }

  return new Hono<NodeEnv>()
    .get("/cacerts", (c) => c.body(certsOnly(bundle()), 200, PKCS7_HEADERS))
    // 204 is RFC 7030's "no attributes are asked for".
    .get("/csrattrs", (c) => c.body(null, 204))
    .post("/simpleenroll", (c) => enroll(c, { acceptToken: true }))
    .post("/simplereenroll", (c) => enroll(c, { acceptToken: false }));
}
