// What a driver's quirks demand of a whole path.
import type { Quirks } from '../../formats/quirks';
import { linkKey, type Graph } from '../../media/graph';
import type { Entity } from '../../media/topology';
import type { RunningPart } from '../running';
import type { Path } from './paths';

/**
 * For a driver that waits for every linked node: the path, with every link off that neither it nor a running stream
 * uses. Links that are off already are included, so that a stored plan or a script works after any other program.
 */
export function withOtherLinksOff(graph: Graph, running: RunningPart, path: Path): Path {
  const decided = new Set([...path.links, ...path.settings].map(linkKey));
  const others = graph.topology.links.filter(
    (link) => !link.immutable && !decided.has(linkKey(link)) && !running.holderOfLink(link),
  );
  return {
    ...path,
    settings: [...others.map(({ source, sink }) => ({ source, sink, enabled: false })), ...path.settings],
    changes: path.changes + others.filter(({ enabled }) => enabled).length,
  };
}

/** The block of a path that passes no picture on unless a program feeds it parameters, if there is one. */
export function blockNeedingParameters(graph: Graph, quirks: Quirks, { passages }: Path): Entity | undefined {
  const isFedFromMemory = (entity: Entity): boolean =>
    graph
      .pads(entity, 'sink')
      .flatMap((pad) => graph.linksInto(pad))
      .some(({ source }) => graph.entity(source.entity).type === 'video');
  return quirks.needsParameters && passages.map(({ entity }) => entity).find(isFedFromMemory);
}
