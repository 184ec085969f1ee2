// Some drivers switch the sensor on only when every video node that has an enabled link is streaming. STREAMON succeeds
// before that, so the only sign is that no frame comes.
import { quirksOf } from '../../formats/quirks';
import { showLink, type Graph } from '../../media/graph';
import type { OpenNodes } from '../../media/open-nodes';
import type { Entity, Link } from '../../media/topology';
import type { Task } from '../../runtime/task';
import type { Finding } from '../../values/finding';
import { quote } from '../../values/text';
import { connectedTo, nodesInUse } from '../running';

/** A video node that is not known to be streaming, and the link that could be switched off to leave it out. */
export interface IdleNode {
  readonly node: Entity;
  readonly link: Link;
}

/** Only a node for pictures can be asked whether it has buffers, so one for statistics always counts as idle. */
export function* idleNodes(nodes: OpenNodes, graph: Graph, own: string | undefined): Task<IdleNode[]> {
  const isWholeDevice = own === undefined || quirksOf(graph.topology.info.driver).waitsForLinkedNodes;
  const near = isWholeDevice ? graph.topology.entities : connectedTo(graph, [own]);
  const linked: IdleNode[] = [];
  for (const node of near.filter(({ type, name }) => type === 'video' && name !== own)) {
    const link = graph.linksAt({ entity: node.name, pad: 0 }).find(({ enabled, immutable }) => enabled && !immutable);
    if (link) linked.push({ node, link });
  }
  const streaming = yield* nodesInUse(
    nodes,
    linked.map(({ node }) => node),
  );
  return linked.filter(({ node }) => !streaming.includes(node));
}

/** Without `to` they are warnings, since the caller may mean to stream from all of the nodes. */
export function* idleNodeFindings(nodes: OpenNodes, graph: Graph, to: string | undefined): Task<Finding[]> {
  if (!quirksOf(graph.topology.info.driver).waitsForLinkedNodes) return [];
  const idle = yield* idleNodes(nodes, graph, to);
  if (to === undefined && idle.length < 2) return [];
  return idle.map(({ node, link }) => ({
    severity: to === undefined ? 'warning' : 'error',
    problem: 'idle-node',
    source: { ...link.source, stream: 0 },
    sink: { ...link.sink, stream: 0 },
    fields: [],
    nodes: [to ?? node.name],
    message: `${showLink(link)} is enabled, so this driver sends no frame to any node until ${quote(node.name)} is streaming.`,
  }));
}
