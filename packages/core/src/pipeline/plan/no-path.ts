import { OverconstrainedError } from '../../errors/overconstrained-error';
import { Graph, hasPair, showPad } from '../../media/graph';
import { quote, showList } from '../../values/text';
import { findPaths, relatives } from './paths';
import type { PipelineRequest } from './plan';

/**
 * The error for when no path leads to the requested end. It lists the sources that can reach that end. If the only
 * obstacle is a route inside an entity that cannot be changed, it names that too.
 */
export function noPathError(graph: Graph, to: PipelineRequest['to'], from: string | undefined): OverconstrainedError {
  const end = typeof to === 'string' ? graph.entity(to) : to;
  const sources = new Set(findPaths(graph, end, undefined).map(({ source }) => quote(source.entity.name)));
  const barred = findPaths(new Graph(graph.topology), end, from)[0]?.passages.find(({ entity, sink, source }) => {
    const feeds = graph.wirings.get(entity.name)?.feeds;
    return feeds && !hasPair(feeds, sink.pad, source.pad);
  });
  const unfed = [...relatives(graph, typeof to === 'string' ? to : to.entity, 'upstream')]
    .map((name) => graph.entity(name))
    .find((entity) => !graph.mayBeSource(entity) && relatives(graph, entity.name, 'upstream').size === 1);
  const sentences = [
    `No path leads from ${from === undefined ? 'a sensor' : quote(from)} to ${typeof to === 'string' ? quote(to) : showPad(to)}.`,
    barred &&
      `${showPad(barred.source)} does not pass on what enters at pad ${barred.sink.pad}. That route is fixed: ` +
        'only a kernel with the streams API switched on can change one.',
    sources.size === 0 && unfed
      ? `No sensor is there: nothing is linked to the input of ${quote(unfed.name)}. Check the cable, the device tree, and that the sensor's driver has loaded.`
      : `Its sources are: ${showList([...sources])}.`,
  ];
  return new OverconstrainedError(sentences.filter(Boolean).join(' '), '');
}
