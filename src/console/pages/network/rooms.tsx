import type { JSX } from "preact";
import { count } from "../../format.ts";
import { named } from "../../forms/fields.ts";
import { useList } from "../../live.ts";
import { link } from "../../router.ts";
import type { RoomAccountView, RoomView } from "../../types.ts";
import { Page, Tabs } from "../../widgets/layout.tsx";
import { Collection, type Kind, New } from "./collection.tsx";
import { tableDefaults, tableFields } from "../../forms/table-fields.ts";

const ROOM: Kind<RoomView> = {
  kind: "room",
  noun: "room",
  fields: () => [{ name: "name", label: "Name", required: true }],
};

export function Rooms({ tab }: { tab?: string }): JSX.Element {
  const rooms = useList<RoomView>(["network"], "GET /rooms");
  const accounts = useList<RoomAccountView>(["network"], "GET /room-accounts");
  const options = named(rooms.value);
  const names = new Map([...options, ...named(accounts.value)]);
  const listed = (ids: string[]): string => ids.map((id) => names.get(id)).join(", ") || "None";
  const account: Kind<RoomAccountView> = {
    kind: "room-account",
    noun: "account",
    fresh: tableDefaults("room-account"),
    fields: () =>
      tableFields("room-account", {
        "": [{ name: "roomIds", label: "Rooms", kind: "choices", options }],
      }),
  };
  const roomList = () => (
    <Collection
      of={ROOM}
      loaded={rooms}
      empty="No rooms yet. Create them here, or name them in a CSV file of APs."
      columns={{
        Name: ({ name }) => <bdi>{name}</bdi>,
        "Access points": ({ id, accessPointCount }) => (
          <a href={link(["access-points"], { room: id })}>{count(accessPointCount, "AP")}</a>
        ),
        Accounts: ({ accountIds }) => listed(accountIds),
      }}
    />
  );
  const accountList = () => (
    <Collection
      of={account}
      loaded={accounts}
      empty="No accounts yet. Create one for a guest or tenant, with their VLAN."
      columns={{
        Name: ({ name }) => <bdi>{name}</bdi>,
        VLAN: ({ vlan, gre }) => vlan && `${vlan}${gre ? ", inside GRE" : ""}`,
        Rooms: ({ roomIds }) => listed(roomIds),
      }}
    />
  );
  return (
    <Page
      title="Rooms"
      about="A room's APs send client-experience pings on its account's VLAN."
      actions={tab === "accounts" ? <New of={account} /> : <New of={ROOM} />}
    >
      <Tabs
        base={["rooms"]}
        current={tab}
        tabs={[["rooms", "Rooms", roomList], ["accounts", "Accounts", accountList]]}
      />
    </Page>
  );
}
