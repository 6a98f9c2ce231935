import { randomBytes } from "node:crypto";
import { isIP } from "node:net";
import type { CertificateAndKey, CertificateIssuer } from "../../app/ports/certificates.ts";
import type { Clock } from "../../app/ports/clock.ts";
import { Refusal } from "../../domain/shared/errors.ts";
import { sha256 } from "../../domain/shared/fingerprint.ts";
import { AUTHORITY_DAYS, type AuthorityInput } from "../../domain/pki/input.ts";
import { describeCertificate, readAuthority, readTrusted } from "./read-certificates.ts";
import { revocationList } from "./revocation-list.ts";
import { P256, signerOf } from "./signer.ts";
import * as x509 from "./x509.ts";

const DAY_MS = 86_400_000;
/** The longest that Apple's platforms accept. */
const SERVER_DAYS = 824;
/** The stock client re-enrols every hour once fewer than 365 days are left. */
const ACCESS_POINT_DAYS = 1_826;

/** TIP's services load no other kind. */
const GATEWAY_KEY = {
  name: "RSASSA-PKCS1-v1_5",
  hash: "SHA-256",
  modulusLength: 2_048,
  publicExponent: new Uint8Array([1, 0, 1]),
};

const PROBE_SERIAL = "000000000000";

/** Starts a day early, for peers whose clocks are behind. */
function validity(now: number, days: number): { notBefore: Date; notAfter: Date } {
  return { notBefore: new Date(now - DAY_MS), notAfter: new Date(now + days * DAY_MS) };
}

/** Positive, with no leading zero byte. */
function newSerialNumber(): string {
  return `4${randomBytes(16).toString("hex").slice(1)}`;
}

export function newKeyPair(): Promise<CryptoKeyPair> {
  return crypto.subtle.generateKey(P256, true, ["sign", "verify"]);
}

export async function privateKeyPem({ privateKey }: CryptoKeyPair): Promise<string> {
  return x509.PemConverter.encode(
    await crypto.subtle.exportKey("pkcs8", privateKey),
    "PRIVATE KEY",
  );
}

async function withKey(
  issued: x509.X509Certificate,
  keys: CryptoKeyPair,
): Promise<CertificateAndKey> {
  return {
    certificate: `${issued.toString("pem")}\n`,
    privateKey: await privateKeyPem(keys),
    notAfter: issued.notAfter.toISOString(),
  };
}

interface Leaf {
  commonName: string;
  publicKey: x509.PublicKey | CryptoKey;
  days: number;
  extensions: x509.Extension[];
}

async function issueLeaf(
  authority: CertificateAndKey,
  { commonName, publicKey, days, extensions }: Leaf,
  now: number,
): Promise<x509.X509Certificate> {
  const { issuer, keyIdentifier, ...signing } = await signerOf(authority);
  const { notBefore, notAfter } = validity(now, days);
  return x509.X509CertificateGenerator.create({
    serialNumber: newSerialNumber(),
    // Nothing may follow the CN: before v4.2.3 the client would read it as part of the name.
    subject: [{ CN: [commonName] }],
    issuer: issuer.subjectName,
    // Under an expired CA a server still needs a certificate, so that the CA can be replaced.
    notBefore: notBefore < issuer.notAfter ? notBefore : issuer.notBefore,
    notAfter: notAfter < issuer.notAfter ? notAfter : issuer.notAfter,
    publicKey,
    ...signing,
    extensions: [
      new x509.BasicConstraintsExtension(false, undefined, true),
      new x509.KeyUsagesExtension(x509.KeyUsageFlags.digitalSignature, true),
      await x509.SubjectKeyIdentifierExtension.create(publicKey),
      keyIdentifier,
      ...extensions,
    ],
  });
}

/** The unit keeps the name apart from the server's, and from an earlier CA's on this host. */
function authorityName(hostname: string, wanted: AuthorityInput): x509.Name {
  const text = (utf8String: string | undefined) => utf8String && { utf8String };
  const parts = {
    C: wanted.country && { printableString: wanted.country },
    ST: text(wanted.state),
    L: text(wanted.locality),
    O: text(wanted.organization ?? "Airledger"),
    OU: text(wanted.organizationalUnit ?? `CA ${randomBytes(4).toString("hex")}`),
    CN: text(wanted.commonName ?? hostname),
    E: wanted.email && { ia5String: wanted.email },
  };
  return new x509.Name(
    Object.entries(parts).flatMap(([id, part]) => part ? [{ [id]: [part] }] : []),
  );
}

const FOR_CLIENTS = [new x509.ExtendedKeyUsageExtension([x509.ExtendedKeyUsage.clientAuth])];

export function x509Issuer(clock: Clock): CertificateIssuer {
  async function issueServer(
    authority: CertificateAndKey,
    names: string[],
    keys: CryptoKeyPair,
  ): Promise<CertificateAndKey> {
    const alternatives = [...new Set(names)]
      .map((value) => ({ type: isIP(value) ? "ip" : "dns", value } as const));
    const extensions = [
      new x509.ExtendedKeyUsageExtension([x509.ExtendedKeyUsage.serverAuth]),
      new x509.SubjectAlternativeNameExtension(alternatives),
    ];
    const leaf = {
      commonName: names[0]!,
      publicKey: keys.publicKey,
      days: SERVER_DAYS,
      extensions,
    };
    return withKey(await issueLeaf(authority, leaf, clock.now()), keys);
  }

  return {
    readAuthority: (files) => readAuthority(files, clock.now()),
    readTrusted: (pem) => readTrusted(pem, clock.now()),
    describe: describeCertificate,
    revocationList: (authority, revoked) => revocationList(authority, revoked, clock.now()),

    async issueForProbe(authority) {
      const keys = await newKeyPair();
      const { publicKey } = keys;
      const leaf = { commonName: PROBE_SERIAL, publicKey, days: 1, extensions: FOR_CLIENTS };
      return withKey(await issueLeaf(authority, leaf, clock.now()), keys);
    },

    async createAuthority(hostname, wanted = {}) {
      const keys = await newKeyPair();
      const { keyCertSign, cRLSign } = x509.KeyUsageFlags;
      const certificate = await x509.X509CertificateGenerator.createSelfSigned({
        serialNumber: newSerialNumber(),
        name: authorityName(hostname, wanted),
        ...validity(clock.now(), wanted.lifetimeDays ?? AUTHORITY_DAYS),
        keys,
        signingAlgorithm: P256,
        extensions: [
          new x509.BasicConstraintsExtension(true, undefined, true),
          new x509.KeyUsagesExtension(keyCertSign | cRLSign, true),
          await x509.SubjectKeyIdentifierExtension.create(keys.publicKey),
        ],
      });
      return withKey(certificate, keys);
    },

    issueForServer: async (authority, hostname) =>
      issueServer(authority, [hostname, "localhost", "127.0.0.1", "::1"], await newKeyPair()),

    async issueForGateway(authority, hostname, address) {
      const keys = await crypto.subtle.generateKey(GATEWAY_KEY, true, ["sign", "verify"]);
      return issueServer(authority, [hostname, address], keys);
    },

    async issueForAccessPoint(authority, serial, publicKey) {
      if (Date.parse(authority.notAfter) <= clock.now()) {
        throw new Refusal("unavailable", `The CA certificate expired at ${authority.notAfter}`);
      }
      const issued = await issueLeaf(authority, {
        commonName: serial,
        publicKey: new x509.PublicKey(new Uint8Array(publicKey)),
        days: ACCESS_POINT_DAYS,
        extensions: FOR_CLIENTS,
      }, clock.now());
      return {
        certificate: issued.toString("pem"),
        serialNumber: issued.serialNumber,
        fingerprint: sha256(new Uint8Array(issued.rawData)),
        notAfter: issued.notAfter.toISOString(),
      };
    },
  };
}
