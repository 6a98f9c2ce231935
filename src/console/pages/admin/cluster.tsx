import type { JSX } from "preact";
import { call, may } from "../../api.ts";
import { figure } from "../../format.ts";
import { Action } from "../../forms/action.tsx";
import { useList } from "../../live.ts";
import { link } from "../../router.ts";
import type { NodeView } from "../../types.ts";
import { useAttempt } from "../../use-attempt.ts";
import { PALETTE } from "../../widgets/chart.tsx";
import { Alert, Card, Facts, Page, Ready } from "../../widgets/layout.tsx";
import { Table } from "../../widgets/table.tsx";
import { Status, Two, When } from "../../widgets/values.tsx";

const colour = (index: number): string => PALETTE[index % PALETTE.length]!;
const percent = ({ share }: NodeView): string => figure(share === null ? null : 100 * share, "%");

function Distribution({ nodes }: { nodes: NodeView[] }): JSX.Element {
  const starts = nodes.map((_, index) =>
    nodes.slice(0, index).reduce((sum, { share }) => sum + (share ?? 0), 0)
  );
  return (
    <div class="pie">
      <svg viewBox="0 0 40 40" role="img" aria-label="Each node's share of the connected APs">
        <circle cx="20" cy="20" r="15" />
        {nodes.map(({ name, share }, index) => (
          <circle
            key={name}
            cx="20"
            cy="20"
            r="15"
            pathLength="1"
            style={{ stroke: colour(index) }}
            stroke-dasharray={`${share ?? 0} 1`}
            stroke-dashoffset={-starts[index]!}
          />
        ))}
      </svg>
      <ul>
        {nodes.map((node, index) => (
          <li key={node.name}>
            <span class="led" style={{ background: colour(index) }} /> {node.name}{" "}
            <span class="muted">{percent(node)}</span>
          </li>
        ))}
      </ul>
    </div>
  );
}

function WssSwitch({ node: { name, useForWss } }: { node: NodeView }): JSX.Element {
  const { run, error } = useAttempt();
  const route = "PATCH /nodes/{name}" as const;
  return (
    <>
      <button
        type="button"
        role="switch"
        aria-label={`${name} takes APs`}
        aria-checked={useForWss}
        disabled={!may(route)}
        onClick={() => run(() => call(route, { name }, { useForWss: !useForWss }))}
      />
      <Alert error={error} />
    </>
  );
}

function Nodes({ nodes }: { nodes: NodeView[] }): JSX.Element {
  return (
    <Table
      rows={nodes}
      empty=""
      columns={{
        Node: ({ name, host, port, holdsLease }) => (
          <Two under={`${host}:${port}`}>{name} {holdsLease && <Status of="leader" />}</Two>
        ),
        Status: ({ status, healthy, draining, statusSince }) => (
          <Two under={<When time={statusSince} />}>
            {status === "up" && !healthy
              ? <Status of="warning" label="Unhealthy" />
              : <Status of={draining ? "draining" : status} />}
          </Two>
        ),
        "Access points": ({ name, accessPoints }) => (
          <a href={link(["access-points"], { node: name })}>{figure(accessPoints)}</a>
        ),
        Share: percent,
        Load: ({ aboveThreshold }) =>
          aboveThreshold
            ? <Status of="warning" label="Above the threshold" />
            : <Status of="ok" label="Below the threshold" />,
        WSS: (node) => <WssSwitch node={node} />,
        Actions: ({ name, status }) =>
          status === "up"
            ? (
              <Action
                label="Drain"
                route="POST /nodes/{name}/drain"
                params={{ name }}
                intro="It takes no more APs, and those that it has move to the other nodes."
                confirm={name}
              />
            )
            : (
              <Action
                label="Remove"
                route="DELETE /nodes/{name}"
                params={{ name }}
                confirm={name}
              />
            ),
      }}
    />
  );
}

export function Cluster(): JSX.Element {
  return (
    <Page title="Cluster">
      <Ready loaded={useList<NodeView>(["nodes", "ap", "time"], "GET /nodes")}>
        {(nodes) => {
          const connected = nodes.reduce((sum, { accessPoints }) => sum + accessPoints, 0);
          const taking =
            nodes.filter(({ status, useForWss }) => status === "up" && useForWss).length;
          return (
            <>
              <div class="columns">
                <Card title="Distribution">
                  <Distribution nodes={nodes} />
                </Card>
                <Card title="Totals">
                  <Facts
                    of={{
                      "Connected APs": figure(connected),
                      "Nodes up": `${
                        nodes.filter(({ status }) => status === "up").length
                      } of ${nodes.length}`,
                      "Taking APs": taking,
                      "APs for each": figure(taking ? connected / taking : null),
                    }}
                  />
                  {nodes.length === 1 && (
                    <small>To add a node, start another on the same EventStoreDB and NATS.</small>
                  )}
                </Card>
              </div>
              <Card title="Nodes">
                <Nodes nodes={nodes} />
              </Card>
            </>
          );
        }}
      </Ready>
    </Page>
  );
}
