import { createHash } from "node:crypto";
import type { Buffer } from "node:buffer";
import { connect, type Socket } from "node:net";
import { pipeline } from "node:stream/promises";
import type { Client, ClientChannel, ServerHostKeyAlgorithm } from "ssh2";
import { createRequire } from "node:module";
import {
  type SshClient,
  SshFailure,
  type SshLogin,
  type SshServer,
  type SshShell,
  type SshTarget,
} from "../../app/ports/ssh.ts";
import { messageOf } from "../../domain/shared/errors.ts";
import { clipped } from "../../domain/shared/text.ts";
import { IMAGE_ON_AP, taskScript } from "../ap-tool/ap-tool.ts";

/** Loaded at first use: it takes memory and time that a settled site never needs. */
const library = (): typeof import("ssh2") => createRequire(import.meta.url)("ssh2");

const CONNECT_TIMEOUT_MS = 3_000;
const HANDSHAKE_TIMEOUT_MS = 20_000;
const TASK_TIMEOUT_MS = 120_000;
const IMAGE_TIMEOUT_MS = 15 * 60_000;
const MAX_OUTPUT = 8_192;

/** As `ssh-keygen -l` and `dropbearkey -y` print it, after the key's kind. */
function describeKey(key: Buffer): string {
  const kind = key.subarray(4, 4 + key.readUInt32BE(0)).toString("latin1");
  return `${kind} SHA256:${createHash("sha256").update(key).digest("base64").replaceAll("=", "")}`;
}

function keyAlgorithms(pinnedKey: string | null | undefined): ServerHostKeyAlgorithm[] {
  const rsa = ["rsa-sha2-256", "ssh-rsa"] as const;
  const all = ["ssh-ed25519", "ecdsa-sha2-nistp256", "ecdsa-sha2-nistp521", ...rsa] as const;
  const kind = pinnedKey?.split(" ")[0];
  const pinned = kind === "ssh-rsa" ? rsa : all.filter((name) => name === kind);
  return [...new Set([...pinned, ...all])];
}

function dial({ address, port, signal }: SshTarget): Promise<Socket> {
  return new Promise((resolve, reject) => {
    signal.throwIfAborted();
    const socket = connect({ host: address, port, noDelay: true });
    const abort = (): void => void socket.destroy(new Error("stopped"));
    const timer = setTimeout(() => socket.destroy(new Error("no answer")), CONNECT_TIMEOUT_MS);
    signal.addEventListener("abort", abort);
    socket.once("connect", () => {
      clearTimeout(timer);
      resolve(socket);
    }).once("close", () => {
      clearTimeout(timer);
      signal.removeEventListener("abort", abort);
    }).on("error", (error: Error & { code?: string }) => {
      const cause = error.code ?? error.message;
      reject(new SshFailure("unreachable", `Cannot reach ${address} port ${port}: ${cause}`));
    });
  });
}

/** Gives the client once logged in. With no login, it hangs up as soon as it knows the server. */
async function handshake(
  target: SshTarget,
  login: SshLogin | null,
): Promise<SshServer & { client: Client; socket: Socket }> {
  const socket = await dial(target);
  const client = new (library().Client)();
  const server = { hostKey: "", software: "" };
  const { promise, resolve, reject } = Promise.withResolvers<void>();
  const refuse = (kind: SshFailure["kind"], message: string): false => {
    reject(new SshFailure(kind, message));
    return false;
  };
  client.on("ready", resolve)
    .on("close", () => refuse("unreachable", `${target.address} hung up`))
    .on(
      "error",
      ({ level, message }) =>
        level === "client-authentication"
          ? refuse("login_failed", "The login was refused")
          : refuse("unreachable", `SSH to ${target.address} failed: ${clipped(message)}`),
    );
  client.connect({
    ...login ?? { username: "root" },
    sock: socket,
    readyTimeout: HANDSHAKE_TIMEOUT_MS,
    keepaliveInterval: 10_000,
    algorithms: {
      serverHostKey: keyAlgorithms(target.pinnedKey),
      // Every build of dropbear has these.
      cipher: ["aes128-ctr", "aes256-ctr"],
    },
    hostVerifier(key: Buffer): boolean {
      server.hostKey = describeKey(key);
      server.software = clipped((client as { _remoteVer?: string })._remoteVer ?? "", 60);
      if (!login) return resolve(), false;
      return server.hostKey === target.pinnedKey || refuse(
        "host_key_changed",
        `The host key at ${target.address} is ${server.hostKey}, and not the pinned one`,
      );
    },
  });
  try {
    await promise;
    return { ...server, client, socket };
  } catch (error) {
    socket.destroy();
    throw error;
  }
}

async function execute(
  { client, socket }: { client: Client; socket: Socket },
  command: string,
  input: Iterable<string> | AsyncIterable<Uint8Array>,
  timeoutMs: number,
): Promise<{ succeeded: boolean; output: string }> {
  const timer = setTimeout(() => socket.destroy(), timeoutMs);
  const { promise: ended, resolve, reject } = Promise.withResolvers<number | null>();
  const onClose = (): void => reject(new Error("it broke off"));
  client.once("close", onClose);
  let output = "";
  const keep = (chunk: Buffer): void => void (output = (output + chunk).slice(-MAX_OUTPUT));
  try {
    client.exec(command, (error, channel: ClientChannel) => {
      if (error) return reject(error);
      channel.on("data", keep).once("close", resolve).stderr.on("data", keep);
      // The exit code says whether the input was all taken.
      pipeline(input, channel).catch(() => channel.end());
    });
    const code = await ended;
    if (typeof code === "number") return { succeeded: code === 0, output: output.trim() };
    throw new Error("it broke off");
  } catch (error) {
    throw new SshFailure("unreachable", `The SSH connection failed: ${messageOf(error)}`);
  } finally {
    clearTimeout(timer);
    client.off("close", onClose);
  }
}

function shellOn(session: Awaited<ReturnType<typeof handshake>>): SshShell {
  const { hostKey, software, socket } = session;
  return {
    hostKey,
    software,
    localAddress: socket.localAddress ?? "",
    // By standard input, so that no token shows in the AP's process list.
    run: (task) => execute(session, "sh", [taskScript(task)], TASK_TIMEOUT_MS),
    // APs have no SFTP.
    sendImage: async (content) =>
      void await execute(session, `cat >${IMAGE_ON_AP}`, content, IMAGE_TIMEOUT_MS),
    close: () => void socket.destroy(),
  };
}

export const sshClient: SshClient = {
  async greet(target) {
    const { hostKey, software, socket } = await handshake(target, null);
    socket.destroy();
    return { hostKey, software };
  },

  /** Each login has a connection of its own, since an AP hangs up after three tries. */
  async open(target, logins) {
    for (const login of logins) {
      try {
        return shellOn(await handshake(target, login));
      } catch (error) {
        if (!(error instanceof SshFailure && error.kind === "login_failed")) throw error;
      }
    }
    throw new SshFailure(
      "login_failed",
      "Neither the factory password nor a stored SSH credential was accepted",
    );
  },

  whyUnusable(privateKey) {
    const key = library().utils.parseKey(privateKey);
    if (!key) return "holds no key";
    if (key instanceof Error) {
      return /passphrase/i.test(key.message)
        ? "is encrypted; give a copy with no passphrase"
        : "is not a private key as ssh-keygen writes it";
    }
    if (!key.isPrivateKey()) return "is a public key; give the private one";
    // Deno cannot sign with ssh2's ECDSA keys.
    return ["ssh-ed25519", "ssh-rsa"].includes(key.type) ? null : "must be an Ed25519 or RSA key";
  },
};
