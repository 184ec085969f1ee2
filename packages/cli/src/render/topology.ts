import { describeFormat, printable } from '@rx-v4l2/core';
import type { Entity, Link, PadAddress, PlanStep, Rectangle, Route, StreamState, Topology } from '@rx-v4l2/core';
import { paint, type Terminal } from '../terminal';

const showPad = ({ entity, pad, stream }: PadAddress & { stream?: number }): string =>
  `"${printable(entity)}":${pad}${stream ? `/${stream}` : ''}`;
export const showRectangle = ({ left, top, width, height }: Rectangle): string => `(${left},${top})/${width}x${height}`;
const showRoute = (route: Route): string =>
  `${route.sinkPad}/${route.sinkStream} -> ${route.sourcePad}/${route.sourceStream}${route.active ? '' : ' (inactive)'}`;

function showStream({ stream, format, interval, selections = {} }: StreamState, isOneOfMany: boolean): string {
  const rectangles = (['crop', 'compose'] as const).flatMap((target) =>
    selections[target] ? `${target} ${showRectangle(selections[target])}` : [],
  );
  return [
    ...(isOneOfMany || stream > 0 ? [`stream ${stream}`] : []),
    format ? describeFormat({ ...format, interval }) : 'format unknown',
    ...rectangles,
  ].join(', ');
}

export function topologyText(terminal: Terminal, { info, entities, links }: Topology): string[] {
  const linksAt = new Map<string, string[]>();
  const note = (at: PadAddress, arrow: string, other: PadAddress, { enabled, immutable }: Link): void => {
    const text = `    ${arrow} ${showPad(other)}${enabled ? (immutable ? ' (immutable)' : '') : ' (disabled)'}`;
    const lines = linksAt.get(showPad(at)) ?? [];
    linksAt.set(showPad(at), lines);
    lines.push(enabled ? text : paint(terminal, 'dim', text));
  };
  for (const link of links) {
    note(link.source, '->', link.sink, link);
    note(link.sink, '<-', link.source, link);
  }
  const entityLines = ({ name, path, pads, routes = [], ...entity }: Entity): string[] => [
    '',
    `${paint(terminal, 'bold', printable(name))}  ${entity.type === 'video' ? 'video node' : entity.function.replace('v4l2-subdev-unknown', 'sub-device')}${path ? `, ${printable(path)}` : ''}`,
    ...routes.map((route) => `  route ${showRoute(route)}`),
    ...pads.flatMap(({ index, direction, streams = [] }) => [
      `  pad ${index} ${direction}${streams.length ? ': ' : ''}${streams.map((stream) => showStream(stream, streams.length > 1)).join('; ')}`,
      ...(linksAt.get(showPad({ entity: name, pad: index })) ?? []),
    ]),
  ];
  const title = [
    info.model,
    info.driver && `driver ${info.driver}`,
    info.busInfo,
    `${entities.length} entities`,
    `${links.length} links`,
  ];
  return [printable(title.filter(Boolean).join(', ')), ...entities.flatMap(entityLines)];
}

export function stepRow(step: PlanStep): string[] {
  switch (step.type) {
    case 'link':
      return ['link', `${showPad(step.source)} -> ${showPad(step.sink)}`, step.enabled ? 'on' : 'off'];
    case 'routes':
      return ['routes', `"${printable(step.entity)}"`, step.routes.map(showRoute).join(', ')];
    case 'input':
      return ['input', `"${printable(step.entity)}"`, String(step.index)];
    case 'dv-timings': {
      const { width, height, interlaced } = step.timings;
      return ['signal', `"${printable(step.entity)}"`, `${width}x${height}${interlaced ? ', interlaced' : ''}`];
    }
    case 'tv-standard':
      return ['standard', `"${printable(step.entity)}"`, step.standard];
    case 'selection':
      return [step.target, showPad(step), `${showRectangle(step.rectangle)}${step.side ? ' (side branch)' : ''}`];
    case 'rate': {
      const rate = step.interval
        ? `${Number((step.interval.denominator / step.interval.numerator).toFixed(3))} fps`
        : "the driver's own";
      return ['rate', showPad(step), step.via === 'blanking' ? `${rate}, by blanking` : rate];
    }
    default: {
      const where = step.type === 'pad-format' ? showPad(step) : `"${printable(step.entity)}"`;
      return ['format', where, `${describeFormat(step.format)}${step.side ? ' (side branch)' : ''}`];
    }
  }
}
