import { z } from "zod";
import { Band } from "../../shared/band.ts";
import { TxPowers } from "../../shared/input-fields.ts";
import { Name } from "../../shared/text.ts";
import { field } from "./field-table.ts";

export const NAME_FIELD = field(z.string(), {
  input: Name,
  required: true,
  added: "first",
  editor: { kind: "text", label: "Name", flag: "--name <name>", span: "half" },
});

/** In dBm. Null leaves it to the level below, and in the end to the country's maximum. */
export const TX_POWER_FIELD = field(z.record(Band, z.int().nullable()), {
  input: TxPowers,
  default: { "2G": null, "5G": null, "6G": null },
  added: { version: 2, implied: { "2G": null, "5G": null, "6G": null } },
  editor: "own",
});
