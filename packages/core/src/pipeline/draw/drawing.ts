import { Graph } from '../../media/graph';
import type { Entity, EntityPad, Link, Topology } from '../../media/topology';
import { describeFormat, printable } from '../../values/text';
import { linkFindings } from '../check/link-findings';

export interface DrawnLink extends Link {
  readonly from: Entity;
  readonly to: Entity;
  /** What differs, if the link is enabled and the kernel would refuse it. */
  readonly fault?: string;
}

export function drawnLinks(topology: Topology): DrawnLink[] {
  if (![topology?.entities, topology?.links].every(Array.isArray)) {
    throw new TypeError('Expected a topology: the value that media.inspect() or media.topology() emits');
  }
  const graph = new Graph(topology);
  return topology.links.map((link) => {
    const errors = link.enabled ? linkFindings(graph, link).filter(({ severity }) => severity === 'error') : [];
    const fault = [
      ...new Set(errors.flatMap(({ fields }): readonly string[] => (fields.length ? fields : ['stream']))),
    ].join(', ');
    return {
      ...link,
      from: graph.entity(link.source.entity),
      to: graph.entity(link.sink.entity),
      ...(fault && { fault }),
    };
  });
}

export const entityLines = ({ name, path }: Entity): string[] => [name, ...(path ? [path] : [])].map(printable);

/** One line for each stream, or the pad's number alone. */
export function padLines({ index, streams = [] }: EntityPad): string[] {
  const lines = streams.flatMap(({ stream, format, interval }) => {
    const label = stream > 0 || streams.length > 1 ? `${index}/${stream}` : index;
    return format ? `${label}: ${describeFormat({ ...format, interval })}` : [];
  });
  return lines.length ? lines : [String(index)];
}
