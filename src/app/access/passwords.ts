import { Buffer } from "node:buffer";
import { randomBytes, scrypt, timingSafeEqual } from "node:crypto";
import pLimit from "p-limit";
import { Refusal } from "../../domain/shared/errors.ts";

interface Cost {
  N: number;
  r: number;
  p: number;
}

/** 32 MiB a hash. Each hash names its own cost, so this can be raised. */
const COST: Cost = { N: 2 ** 15, r: 8, p: 3 };
const MAX_WAITING = 64;

const hashing = pLimit(2);

function derive(password: string, salt: Uint8Array, cost: Cost): Promise<Buffer> {
  if (hashing.pendingCount >= MAX_WAITING) {
    throw new Refusal("unavailable", "Too many passwords are being checked; try again shortly");
  }
  const options = { ...cost, maxmem: 256 * cost.N * cost.r };
  return hashing(() =>
    new Promise<Buffer>((resolve, reject) =>
      scrypt(password.normalize("NFKC"), salt, 32, options, (error, key) => {
        if (error) reject(error);
        else resolve(key);
      })
    )
  );
}

export async function hashPassword(password: string): Promise<string> {
  const salt = randomBytes(16);
  const key = await derive(password, salt, COST);
  return ["scrypt", COST.N, COST.r, COST.p, salt.toString("hex"), key.toString("hex")].join("$");
}

/** With no hash it takes as long and says no, so that timing does not show which names exist. */
export async function passwordMatches(password: string, hash: string | null): Promise<boolean> {
  if (hash === null) return hashPassword(password).then(() => false);
  const [, N, r, p, salt = "", key = ""] = hash.split("$");
  const cost = { N: Number(N), r: Number(r), p: Number(p) };
  const derived = await derive(password, Buffer.from(salt, "hex"), cost);
  return timingSafeEqual(derived, Buffer.from(key, "hex"));
}
