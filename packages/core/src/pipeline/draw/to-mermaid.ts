import type { Entity, Topology } from '../../media/topology';
import { drawnLinks, entityLines, padLines, type DrawnLink } from './drawing';

/** Labels are Markdown and HTML, so all but plain characters become entity codes. */
const text = (lines: readonly string[]): string =>
  lines.map((line) => line.replace(/(?<![A-Za-z0-9])_|[^\w ./:,()-]/gu, (c) => `#${c.codePointAt(0)};`)).join('<br>');

function node(entity: Entity): string {
  const formats = entity.pads.filter(({ streams }) => streams?.some(({ format }) => format)).flatMap(padLines);
  const label = `"${text([...entityLines(entity), ...formats])}"`;
  return `  e${Number(entity.id)}${entity.type === 'video' ? `([${label}])` : `[${label}]`}`;
}

function edge({ from, to, source, sink, enabled, immutable, fault }: DrawnLink): string {
  const arrow = enabled ? (immutable ? '==>' : '-->') : '-.->';
  const label = `${Number(source.pad)} to ${Number(sink.pad)}${fault ? `: bad ${fault}` : ''}`;
  return `  e${Number(from.id)} ${arrow}|"${label}"| e${Number(to.id)}`;
}

/**
 * Draws a topology as a Mermaid flowchart, which Markdown viewers and issue trackers render. It shows what {@link toDot}
 * shows.
 */
export function toMermaid(topology: Topology): string {
  const links = drawnLinks(topology);
  return [
    'flowchart TD',
    ...topology.entities.map(node),
    ...links.map(edge),
    ...links.flatMap(({ fault }, index) => (fault ? `  linkStyle ${index} stroke:red,color:red` : [])),
    '',
  ].join('\n');
}
