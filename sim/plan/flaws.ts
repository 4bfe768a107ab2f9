// The weak places of a network, as a graph.

/** For each node, its neighbours. Links go both ways. */
export type Graph = readonly (readonly number[])[];

export interface Cut {
  /** The node whose death splits its part of the network. */
  node: number;
  /** What its death would cut off from the rest, or at least one such group. */
  cutOff: number[];
}

/** Hopcroft and Tarjan's search, without recursion. A node comes once for each group that it cuts off. */
export function cutsIn(graph: Graph): Cut[] {
  const cuts: Cut[] = [];
  const order: number[] = [];
  const [rank, lowest, next] = [0, 0, 0].map(() => new Int32Array(graph.length));
  const enter = (node: number): number => {
    rank[node] = lowest[node] = order.push(node);
    return node;
  };
  for (let root = 0; root < graph.length; root++) {
    if (rank[root] > 0) continue;
    const path = [enter(root)];
    while (path.length > 0) {
      const node = path[path.length - 1];
      if (next[node] < graph[node].length) {
        const other = graph[node][next[node]++];
        if (rank[other] === 0) path.push(enter(other));
        else lowest[node] = Math.min(lowest[node], rank[other]);
        continue;
      }
      path.pop();
      const parent = path.at(-1);
      if (parent === undefined) continue;
      lowest[parent] = Math.min(lowest[parent], lowest[node]);
      // The root's first branch is the rest, from which its others are cut off.
      const isRest = parent === root && rank[node] === rank[root] + 1;
      if (lowest[node] >= rank[parent] && !isRest) cuts.push({ node: parent, cutOff: order.slice(rank[node] - 1) });
    }
  }
  return cuts;
}

/** The nodes with fewer neighbours than they need. */
export function lonelyIn(graph: Graph, needOf: (node: number) => number): number[] {
  return [...graph.keys()].filter((node) => graph[node].length < needOf(node));
}
