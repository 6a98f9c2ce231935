import { z } from "zod";
import { Band, BANDS } from "../shared/band.ts";

/** What the controller needs to know about a board. */
export const Capabilities = z.object({
  compatible: z.string().nullable(),
  model: z.string().nullable(),
  country: z.string().nullable(),
  acceptsCompressed: z.boolean(),
  radios: z.array(z.object({
    path: z.string(),
    bands: z.array(Band),
    /** Mode and width, such as `HE80`. */
    htModes: z.array(z.string()),
    channels: z.array(z.int()),
    dfsChannels: z.array(z.int()),
  })),
  /** Devices such as `eth0`, or ports of a switch chip such as `eth0:5`. */
  wanPorts: z.array(z.string()).optional(),
});
export type Capabilities = z.infer<typeof Capabilities>;

const MAX_RADIOS = 8;

const label = z.string().max(100).nullable().catch(null);
const words = z.array(z.string().max(16)).max(64).catch([]);
const channels = z.array(z.int()).max(256).catch([]);

const ReportedRadio = z.object({ band: words, htmode: words, channels, dfs_channels: channels });

const Reported = z.object({
  compatible: label,
  model: label,
  country: z.string().regex(/^[A-Z]{2}$/).nullable().catch(null),
  compress_cmd: z.boolean().catch(false),
  wifi: z.record(z.string(), z.unknown()).catch({}),
  // The names go back to the AP unquoted, in UCI commands.
  network: z.object({ wan: z.array(z.string().regex(/^[\w.:-]{1,15}$/)).max(8) })
    .catch({ wan: [] }),
});

/** Reads `connect.capabilities`. One odd field costs that field only. */
export function readCapabilities(value: unknown): Capabilities | null {
  const { data } = Reported.safeParse(value);
  if (!data) return null;
  const radios = Object.keys(data.wifi).sort().slice(0, MAX_RADIOS).flatMap((path) => {
    const { data: radio } = ReportedRadio.safeParse(data.wifi[path]);
    if (!radio) return [];
    return [{
      path: path.slice(0, 200),
      bands: BANDS.filter((band) => radio.band.some((reported) => reported.startsWith(band))),
      htModes: radio.htmode,
      channels: radio.channels,
      dfsChannels: radio.dfs_channels,
    }];
  });
  const { compatible, model, country, compress_cmd: acceptsCompressed, network } = data;
  return { compatible, model, country, acceptsCompressed, radios, wanPorts: network.wan };
}
