import type { Digest, DigestItem } from "../../app/ports/notifier.ts";
import type { Channel } from "../../domain/notices/model.ts";
import { clipped } from "../../domain/shared/text.ts";
import { SEND_TIMEOUT_MS } from "./webhook.ts";

const MAX_LISTED = 200;

export type SmtpTarget = Omit<Extract<Channel, { kind: "smtp" }>, "password"> & {
  password: string | null;
};

function paragraph(
  { change, severity, kind, serial, node, name, time, reason, clearReason }: DigestItem,
): string {
  const subject = serial
    ? `AP ${serial}${name ? ` (${name})` : ""}`
    : node
    ? `Node ${node}`
    : "The controller";
  // An AP's text must not be able to pass for another notice.
  const why = (clearReason ?? reason).replace(/\p{Cc}/gu, " ");
  return `${
    change === "cleared" ? "CLEARED" : severity.toUpperCase()
  } ${kind}: ${subject}, ${time}\n  ${why}`;
}

export async function sendMail(
  target: SmtpTarget,
  { id, controller, summary, items }: Digest,
): Promise<string | null> {
  const { host, port, security, ca, username, password, from, to } = target;
  const unlisted = items.length - MAX_LISTED;
  const { createTransport } = await import("nodemailer");
  const transport = createTransport({
    host,
    port,
    secure: security === "tls",
    requireTLS: security === "starttls",
    ignoreTLS: security === "none",
    tls: ca ? { ca } : undefined,
    auth: username && password ? { user: username, pass: password } : undefined,
    name: controller,
    connectionTimeout: SEND_TIMEOUT_MS,
    greetingTimeout: SEND_TIMEOUT_MS,
    socketTimeout: SEND_TIMEOUT_MS,
    dnsTimeout: SEND_TIMEOUT_MS,
  });
  try {
    const { rejected = [] } = await transport.sendMail({
      from,
      to,
      messageId: `<${id}@${controller}>`,
      headers: { "Auto-Submitted": "auto-generated" },
      subject: clipped(`[Airledger ${controller}] ${summary}`),
      text: [
        summary,
        ...items.slice(0, MAX_LISTED).map(paragraph),
        ...unlisted > 0 ? [`And ${unlisted} more; \`airledger notice list\` shows them.`] : [],
      ].join("\n\n"),
    });
    return rejected.length > 0 ? clipped(`The server refused ${rejected.join(", ")}`) : null;
  } finally {
    transport.close();
  }
}
