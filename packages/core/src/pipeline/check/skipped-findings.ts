// The links that a check passed without comparing anything. An empty list of findings proves nothing about those.
import { showLink, type Graph } from '../../media/graph';
import type { Link } from '../../media/topology';
import type { Finding, LinkEnd } from '../../values/finding';
import { endOf } from './link-findings';

function endsOf(graph: Graph, link: Link, stream: number): { source: LinkEnd; sink: LinkEnd } {
  return { source: endOf(graph, link.source, stream), sink: endOf(graph, link.sink, stream) };
}

/** Two pads that were never set up both report 0x0. They are equal, but that says nothing about a picture. */
function isCompared(graph: Graph, link: Link): boolean {
  const isAtNode = [link.source, link.sink].some(({ entity }) => graph.entity(entity).type === 'video');
  const pairs = isAtNode
    ? [[link.source, link.sink].map((at) => endOf(graph, at, graph.streams(at)[0] ?? 0))]
    : graph.streams(link.sink).map((stream) => Object.values(endsOf(graph, link, stream)));
  return pairs.some((ends) => ends.every(({ format }) => format) && ends.some(({ format }) => format?.width));
}

/** A node for statistics has no picture to compare, and a node whose format is unknown already has a finding. */
function isAccountedFor(graph: Graph, link: Link): boolean {
  return [link.source, link.sink].some((at) => {
    const other = at === link.source ? link.sink : link.source;
    const { streams } = graph.pad(at);
    const hasFinding = !streams?.[0]?.format && endOf(graph, other, graph.streams(other)[0] ?? 0).format;
    return graph.entity(at.entity).type === 'video' && (streams?.length === 0 || Boolean(hasFinding));
  });
}

/** `visited` holds each link that the check came to, with the capture nodes that it concerns. */
export function skippedFindings(graph: Graph, visited: ReadonlyMap<Link, readonly string[]>): Finding[] {
  const unknown = { severity: 'unknown', problem: 'unknown-format', fields: [] } as const;
  const skipped = [...visited].filter(([link]) => !isCompared(graph, link)).reverse();
  const findings = skipped
    .filter(([link]) => !isAccountedFor(graph, link))
    .map(([link, nodes]): Finding => {
      const message = `${showLink(link)}: one or both ends show no format, so this link was not checked.`;
      return { ...unknown, ...endsOf(graph, link, 0), nodes, message };
    });
  if (skipped.length < visited.size) return findings;
  const reason = visited.size > 0 ? 'none shows a format at both of its ends' : 'no enabled link carries pictures';
  const nodes = [...new Set([...new Set(visited.values())].flat())];
  return [...findings, { ...unknown, nodes, message: `No link could be checked, because ${reason}.` }];
}
