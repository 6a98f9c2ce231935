export interface ConfigureRequest {
  serial: string;
  uuid: number;
  /** In clear, with its uuid inside. */
  config: unknown;
  acceptsCompressed: boolean;
}

export type PreparedRequest = { send(): void } | { impossible: string };

/** The way down to one AP. */
export interface ApLink {
  /** Sends nothing yet, so that the push can be recorded first. */
  prepareConfigure(request: ConfigureRequest): PreparedRequest;
  close(reason: string): void;
}
