import type { TLSSocket } from "node:tls";
import { type Context, Hono } from "hono";
import { auth as basicCredentials } from "hono/utils/basic-auth";
import type { Applicant, Enrollment } from "../../app/enrollment.ts";
import type { Logger } from "../../app/ports/logger.ts";
import type { RefusalLog } from "../../app/refusal-log.ts";
import { messageOf, Refusal } from "../../domain/errors.ts";
import { toSerial } from "../../domain/serial.ts";
import { retryAfterHeader, statusOf } from "../http/problems.ts";
import { addressOf, type NodeEnv, readBody } from "../http/request.ts";
import type { IdentifyPeer } from "../pki/peer-identity.ts";
import { certsOnly } from "./certs-only.ts";
import { verifiedPublicKey } from "./csr.ts";

export const EST_PATH = "/.well-known/est";
const MAX_REQUEST_BYTES = 16 * 1024;

const PKCS7_HEADERS = {
  "Content-Type": "application/pkcs7-mime; smime-type=certs-only",
  "Content-Transfer-Encoding": "base64",
};

const OVERVIEW = `This is Airledger's port for access points.

  WebSocket (uCentral), with a client certificate: any path
  EST (RFC 7030): ${EST_PATH}/cacerts, csrattrs, simpleenroll, simplereenroll
  The CA certificate in PEM: /ca.pem

The console and the API are on another port.
`;

export interface EstOptions {
  authorityPem: string;
  enrollment: Enrollment;
  identifyPeer: IdentifyPeer;
  refusals: RefusalLog;
  log: Logger;
}

/** Everything on the AP port but the WebSocket. Errors are plain text, as RFC 7030 asks. */
export function estApp(options: EstOptions): Hono<NodeEnv> {
  const { authorityPem, enrollment, identifyPeer, refusals, log } = options;
  const caCertificates = certsOnly(authorityPem);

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
      const applicant: Applicant = { serial, token: basic?.password ?? null };
      const readKey = async () => verifiedPublicKey(await readBody(c, MAX_REQUEST_BYTES));
      return c.body(certsOnly(await enrollment.enroll(applicant, readKey)), 200, PKCS7_HEADERS);
    } catch (error) {
      if (error instanceof Refusal) {
        const refused = { address: addressOf(socket), serial, reason: error.message };
        refusals.record("EnrollmentRefused", refused);
      }
      throw error;
    }
  }

  return new Hono<NodeEnv>()
    .get("/", (c) => c.text(OVERVIEW))
    .get("/ca.pem", (c) => c.body(authorityPem, 200, { "Content-Type": "application/x-pem-file" }))
    .get(`${EST_PATH}/cacerts`, (c) => c.body(caCertificates, 200, PKCS7_HEADERS))
    // 204 is RFC 7030's "no attributes are asked for".
    .get(`${EST_PATH}/csrattrs`, (c) => c.body(null, 204))
    .post(`${EST_PATH}/simpleenroll`, (c) => enroll(c, { acceptToken: true }))
    .post(`${EST_PATH}/simplereenroll`, (c) => enroll(c, { acceptToken: false }))
    .notFound((c) => c.text(`Nothing answers ${c.req.method} on this path.\n\n${OVERVIEW}`, 404))
    .onError((error, c) => {
      if (!(error instanceof Refusal)) {
        log.error("An EST request failed", { error: messageOf(error) });
        return c.text("The request failed; the controller's log has the cause\n", 500);
      }
      if (error.kind === "unauthenticated") c.header("WWW-Authenticate", 'Basic realm="Airledger"');
      return c.text(`${error.message}\n`, statusOf(error), retryAfterHeader(error));
    });
}
