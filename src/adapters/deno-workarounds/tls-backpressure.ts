import type { TLSSocket } from "node:tls";

interface Handle {
  readStart(): number;
  readStop(): number;
  /** The TCP handle under a TLS one. */
  _parent?: Handle;
}

/**
 * On Deno 2.9 a paused TLS socket goes on reading from TCP, into memory and without limit. This
 * makes the pause reach TCP, so that the peer has to wait.
 */
export function passPausesToTcp(socket: TLSSocket): void {
  const tls = (socket as TLSSocket & { _handle?: Handle })._handle;
  const tcp = tls?._parent;
  if (!tls || !tcp) return;
  const { readStart, readStop } = tls;
  let stopped = false;
  tls.readStop = () => {
    stopped = true;
    tcp.readStop();
    return readStop.call(tls);
  };
  tls.readStart = () => {
    if (stopped) tcp.readStart();
    stopped = false;
    return readStart.call(tls);
  };
}
