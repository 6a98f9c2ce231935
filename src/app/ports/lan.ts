/** A host that a lease file or the neighbour table names. */
export interface KnownHost {
  address: string;
  /** 12 hex digits. */
  mac: string;
}

/** What this node knows of the network around it. */
export interface Lan {
  /** Empty if the name does not resolve. */
  resolve(name: string): Promise<string[]>;
  neighbours(): Promise<KnownHost[]>;
}
