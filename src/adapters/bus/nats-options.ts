import { type ConnectionOptions, credsAuthenticator } from "nats";
import { readPem, readTextFile } from "../system/text-file.ts";

export interface NatsSettings {
  /** One or more, separated by commas. */
  url: string;
  caFile?: string;
  certFile?: string;
  keyFile?: string;
  credsFile?: string;
}

/** Errors never quote the URL, which may hold a password. */
function parseServer(text: string): URL {
  const url = URL.parse(text.includes("://") ? text.trim() : `nats://${text.trim()}`);
  if (url?.hostname && ["nats:", "tls:"].includes(url.protocol) && url.pathname.length <= 1) {
    return url;
  }
  throw new Error(
    "The NATS URL must be nats://[user:password@]host:port or tls://…, several separated by " +
      "commas; percent-encode any , / ? # or % in a password",
  );
}

function decoded(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    throw new Error("In the NATS URL's user name, password or token, write % as %25");
  }
}

function credentialsIn(urls: URL[]): ConnectionOptions {
  const { username, password } = urls.find(({ username }) => username) ?? {};
  if (!username) return {};
  return password
    ? { user: decoded(username), pass: decoded(password) }
    : { token: decoded(username) };
}

function readCreds(path: string): Uint8Array {
  const text = readTextFile(path);
  if (/BEGIN NATS USER JWT[^]+BEGIN USER NKEY SEED/.test(text)) {
    return new TextEncoder().encode(text);
  }
  throw new Error(`${path} is not a NATS credentials file: it needs a user JWT and a seed`);
}

export function natsOptions(
  settings: NatsSettings,
): { servers: string[]; options: ConnectionOptions } {
  const { caFile, certFile, keyFile, credsFile } = settings;
  const urls = settings.url.split(",").map(parseServer);
  if (!certFile !== !keyFile) {
    throw new Error("AIRLEDGER_NATS_CERT_FILE and AIRLEDGER_NATS_KEY_FILE go together");
  }
  const tls = {
    ...caFile && { ca: readPem(caFile, "CERTIFICATE") },
    ...certFile && { cert: readPem(certFile, "CERTIFICATE") },
    ...keyFile && { key: readPem(keyFile, "PRIVATE KEY") },
  };
  const needsTls = caFile || certFile || urls.some(({ protocol }) => protocol === "tls:");
  const options = {
    ...credentialsIn(urls),
    ...needsTls && { tls },
    ...credsFile &&
      { authenticator: credsAuthenticator(readCreds(credsFile)) },
  };
  return { servers: urls.map(({ host }) => host), options };
}
