import type { Sealed } from "../../domain/shared/secret.ts";

export interface Sealer {
  seal(secret: string): Promise<Sealed>;
  /** Throws if it was sealed under another key, or altered. */
  unseal(sealed: Sealed): Promise<string>;
  /** 64 hex digits that every node, and nobody else, can work out. */
  sign(text: string): Promise<string>;
}

/** This node's sealing keys. */
export interface KeyRing extends Sealer {
  currentKeyId(): Promise<string>;
  /** The keys in the key file that the log has never used. */
  spareKeyIds(): Promise<string[]>;
  addSpareKey(): void;
  /** The current key, sealed under a spare one. */
  wrapUnder(keyId: string): Promise<Sealed>;
}
