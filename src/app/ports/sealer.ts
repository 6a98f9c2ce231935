import type { Sealed } from "../../domain/secret.ts";

export interface Sealer {
  seal(secret: string): Promise<Sealed>;
  /** Throws if it was sealed under another key, or altered. */
  unseal(sealed: Sealed): Promise<string>;
}
