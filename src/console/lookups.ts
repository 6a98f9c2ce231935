// The lists that many pages choose from, or name things by.
import { useMemo } from "preact/hooks";
import { named } from "./forms/fields.ts";
import { nameOf } from "./format.ts";
import { useList } from "./live.ts";
import type { Route } from "./api.ts";
import type { AccessPointSummary, FirmwareView } from "./types.ts";

export interface Names {
  options: [id: string, name: string][];
  of(id: string | null): string | undefined;
}

function useNames<Item>(
  category: string,
  route: Route,
  pair: (item: Item) => { id: string; name: string },
): Names {
  const items = useList<Item>([category], route).value;
  return useMemo(() => {
    const options = named(items?.map(pair));
    const byId = new Map(options);
    return { options, of: (id) => byId.get(id ?? "") };
  }, [items]);
}

export function useNamed(
  route: "GET /zones" | "GET /profiles" | "GET /wlans" | "GET /rooms",
): Names {
  return useNames("network", route, (item: { id: string; name: string }) => item);
}

export function useAccessPointNames(): Names {
  return useNames(
    "network",
    "GET /access-point-summaries",
    (ap: AccessPointSummary) => ({ id: ap.serial, name: nameOf(ap) }),
  );
}

export function useImageNames(): Names {
  return useNames(
    "firmware",
    "GET /firmware",
    ({ id, version, fileName, compatibility }: FirmwareView) => ({
      id,
      name: `${version ?? fileName} for ${compatibility}`,
    }),
  );
}
