import type { Notifier } from "../../app/ports/notifier.ts";
import type { Services } from "../../app/runtime/services.ts";
import { messageOf } from "../../domain/shared/errors.ts";
import { MASK } from "../../domain/shared/secret.ts";
import { sendWebhook } from "./webhook.ts";

/** A server may quote what it was sent. */
function hiding<Result>(secret: string | null, sending: Promise<Result>): Promise<Result> {
  return sending.catch((error: unknown) => {
    // An attempt at several addresses fails with a code and no message.
    const message = messageOf(error) || String((error as { code?: string }).code);
    throw new Error(secret ? message.replaceAll(secret, MASK) : message);
  });
}

export function createNotifier({ sealer, clock }: Pick<Services, "sealer" | "clock">): Notifier {
  return {
    async send(channel, digest) {
      if (channel.kind === "webhook") {
        const url = await sealer.unseal(channel.url);
        const signingSecret = await sealer.unseal(channel.signingSecret);
        await hiding(url, sendWebhook({ url, ca: channel.ca, signingSecret }, digest, clock.now()));
        return null;
      }
      const password = channel.password && await sealer.unseal(channel.password);
      // Loaded late, so that a controller which sends no mail does not hold the library.
      const { sendMail } = await import("./smtp.ts");
      return hiding(password, sendMail({ ...channel, password }, digest));
    },
  };
}
