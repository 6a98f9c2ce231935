import type { ApTask } from "./ap-task.ts";

export interface SshLogin {
  username: string;
  password?: string;
  privateKey?: string;
}

export interface SshTarget {
  address: string;
  port: number;
  /** The pinned key's kind is asked for, since a server may have several. */
  pinnedKey?: string | null;
  signal: AbortSignal;
}

export interface SshServer {
  /** Such as `ssh-ed25519 SHA256:…`. */
  hostKey: string;
  /** What follows `SSH-2.0-` in its greeting. */
  software: string;
}

export interface SshShell extends SshServer {
  /** This end of the connection. */
  localAddress: string;
  run(task: ApTask): Promise<{ succeeded: boolean; output: string }>;
  sendImage(content: AsyncIterable<Uint8Array>): Promise<void>;
  close(): void;
}

/** `unreachable` covers a connection that breaks, too. */
export class SshFailure extends Error {
  override name = "SshFailure";

  constructor(readonly kind: "unreachable" | "login_failed" | "host_key_changed", message: string) {
    super(message);
  }
}

export interface SshClient {
  /** Sends no credential. */
  greet(target: SshTarget): Promise<SshServer>;
  /** Tries the logins in turn, and only on a server with `pinnedKey`. */
  open(target: SshTarget & { pinnedKey: string }, logins: SshLogin[]): Promise<SshShell>;
  /** Null if it can be used. */
  whyUnusable(privateKey: string): string | null;
}
