import { sortedBy } from "../shared/decider.ts";
import type { Move } from "./events.ts";
import { type Node, type NodesState, takesAccessPoints } from "./state.ts";

/** No node is relieved until it holds this many APs. */
export const REBALANCE_THRESHOLD = 100;
const MIN_GAP = 10;
const MIN_GAP_PERCENT = 15;
const MOVE_PERCENT = 2;
const MAX_MOVES = 10;
const COOLDOWN_MS = 10 * 60_000;
const MAX_DRAIN_MOVES = 100;

export interface HeldAccessPoint {
  serial: string;
  sessionId: string;
}

export interface NodeLoad {
  node: Node;
  healthy: boolean;
  accessPoints: HeldAccessPoint[];
}

export interface Situation {
  state: NodesState;
  loads: NodeLoad[];
  now: number;
  /** From 0 up to, but not including, 1. */
  draw(): number;
}

function targetsIn(loads: NodeLoad[]): NodeLoad[] {
  return loads.filter(({ node, healthy }) => healthy && takesAccessPoints(node));
}

function fewestFirst(loads: NodeLoad[]): NodeLoad[] {
  return sortedBy(loads, ({ node }) => node.name)
    .sort((a, b) => a.accessPoints.length - b.accessPoints.length);
}

function recentMove({ state, now }: Situation, serial: string): Move | undefined {
  const move = state.moves.get(serial);
  return move && Math.abs(now - Date.parse(move.time)) < COOLDOWN_MS ? move : undefined;
}

/** One round: a few APs from the busiest node to the least busy, if the gap is wide. */
export function planRebalance(situation: Situation): Move[] {
  const { loads, draw } = situation;
  const source = fewestFirst(loads.filter(({ node }) => takesAccessPoints(node))).at(-1);
  const target = fewestFirst(targetsIn(loads))[0];
  if (!source || !target) return [];
  const held = source.accessPoints.length;
  const gap = held - target.accessPoints.length;
  const total = loads.reduce((sum, { accessPoints }) => sum + accessPoints.length, 0);
  if (held < REBALANCE_THRESHOLD || gap < MIN_GAP || gap * 100 <= total * MIN_GAP_PERCENT) {
    return [];
  }

  const candidates = source.accessPoints.filter(({ serial }) => !recentMove(situation, serial));
  const count = Math.min(Math.floor(held * MOVE_PERCENT / 100), MAX_MOVES, candidates.length);
  return Array.from({ length: count }, () => ({
    ...candidates.splice(Math.floor(draw() * candidates.length), 1)[0]!,
    from: source.node.name,
    to: target.node.name,
  }));
}

/** One round of emptying the draining nodes, each AP to the node that then holds fewest. */
export function planDrain(situation: Situation): Move[] {
  const { loads, state } = situation;
  const targets = fewestFirst(targetsIn(loads))
    .map(({ node, accessPoints }) => ({ name: node.name, count: accessPoints.length }));
  if (targets.length === 0) return [];
  // An AP that stayed after its order is asked again only after the cooldown.
  const hasOrder = ({ serial, sessionId }: HeldAccessPoint): boolean => {
    const move = recentMove(situation, serial);
    return move?.sessionId === sessionId && takesAccessPoints(state.members.get(move.to));
  };
  const leaving = loads.filter(({ node }) => node.draining && node.status === "up")
    .flatMap(({ node, accessPoints }) =>
      accessPoints.filter((held) => !hasOrder(held)).map((held) => ({ ...held, from: node.name }))
    );
  return leaving.slice(0, MAX_DRAIN_MOVES).map((held) => {
    const target = targets.reduce((least, next) => next.count < least.count ? next : least);
    target.count++;
    return { ...held, to: target.name };
  });
}
