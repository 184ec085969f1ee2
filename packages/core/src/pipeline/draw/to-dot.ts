import type { Entity, Topology } from '../../media/topology';
import { drawnLinks, entityLines, padLines, type DrawnLink } from './drawing';

/** Record labels give a meaning to braces, bars and angle brackets, and Graphviz reads HTML entities everywhere. */
const text = (lines: readonly string[]): string =>
  lines.map((line) => line.replace(/[\\"{}|<>]/g, '\\$&').replaceAll('&', '&amp;')).join('\\n');

function node(entity: Entity): string {
  const side = (direction: string): string[] => {
    const pads = entity.pads.filter((pad) => pad.direction === direction);
    return pads.length ? [`{${pads.map((pad) => `<p${Number(pad.index)}> ${text(padLines(pad))}`).join('|')}}`] : [];
  };
  const label = [...side('sink'), text(entityLines(entity)), ...side('source')].join('|');
  return `  e${Number(entity.id)} [label="{${label}}", fillcolor="${entity.type === 'video' ? '#fff3c4' : '#e3f0ff'}"];`;
}

function edge({ from, to, source, sink, enabled, immutable, fault }: DrawnLink): string {
  const style = `style=${enabled ? (immutable ? 'bold' : 'solid') : 'dashed'}`;
  const mark = fault ? `, color=red, fontcolor=red, label=" ${fault}"` : '';
  return `  e${Number(from.id)}:p${Number(source.pad)}:s -> e${Number(to.id)}:p${Number(sink.pad)}:n [${style}${mark}];`;
}

/**
 * Draws a media device's graph as text in Graphviz's DOT language. Disabled links are dashed, and immutable ones bold.
 * If the topology is from {@link MediaGraph.inspect}, each pad shows its format, and a link that would keep a stream
 * from starting is red.
 *
 * @example
 * ```ts
 * import { toDot, withMedia } from '@rx-v4l2/core';
 *
 * withMedia('/dev/media0', (media) => media.inspect()).subscribe((topology) => console.log(toDot(topology)));
 * ```
 */
export function toDot(topology: Topology): string {
  const links = drawnLinks(topology);
  return [
    'digraph pipeline {',
    '  node [shape=Mrecord, style=filled, fontname="sans-serif", fontsize=11];',
    '  edge [fontname="sans-serif", fontsize=11];',
    ...topology.entities.map(node),
    ...links.map(edge),
    '}\n',
  ].join('\n');
}
