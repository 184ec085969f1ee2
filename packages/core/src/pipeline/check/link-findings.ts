// The kernel's rules for one link, applied to an inspected topology.
import type { Code, Format } from '@rx-v4l2/ioctl';
import { pixelFormatsFor } from '../../formats/bus-to-pixel';
import { canConvert } from '../../formats/physics';
import { quirksOf, suitsMultiple } from '../../formats/quirks';
import { familyOf, traitsOf } from '../../formats/traits';
import { showLink, type Graph } from '../../media/graph';
import type { Link, PadAddress } from '../../media/topology';
import { disagreements, sameSize, sizeOf } from '../../values/agreement';
import type { Finding, LinkEnd } from '../../values/finding';
import { printable, quote, showList } from '../../values/text';
import type { Size } from '../../values/types';

export type LinkFinding = Omit<Finding, 'nodes'>;

type Field = keyof Format;

const COLORIMETRY = ['colorspace', 'ycbcrEncoding', 'quantization', 'transferFunction'] as const;

export function endOf(graph: Graph, at: PadAddress, stream: number): LinkEnd {
  const format = graph.pad(at).streams?.find((state) => state.stream === stream)?.format;
  return { entity: at.entity, pad: at.pad, stream, ...(format && { format }) };
}

function mismatch(
  severity: Finding['severity'],
  source: LinkEnd,
  sink: LinkEnd,
  fields: Field[],
  more = '',
): LinkFinding[] {
  if (fields.length === 0) return [];
  const values = (field: Field): string =>
    [source, sink].map(({ format }) => printable(`${format?.[field] as string}`)).join(' against ');
  const message = `${showLink({ source, sink })}: ${fields.map((field) => `${field} ${values(field)}`).join(', ')}.${more}`;
  return [{ severity, problem: 'mismatch', source, sink, fields, message }];
}

function betweenSubdevs(graph: Graph, link: Link): LinkFinding[] {
  return graph.streams(link.sink).flatMap((stream): LinkFinding[] => {
    const [source, sink] = [endOf(graph, link.source, stream), endOf(graph, link.sink, stream)];
    if (!graph.streams(link.source).includes(stream)) {
      const message = `${showLink({ source, sink })}: the sink routes stream ${stream}, but the source does not send it.`;
      return [{ severity: 'error', problem: 'unrouted-stream', source, sink, fields: [], message }];
    }
    // The kernel too passes a link that has no format at one end.
    return source.format && sink.format
      ? mismatch('error', source, sink, disagreements(source.format, sink.format))
      : [];
  });
}

/**
 * How bad it is to store the bus code as these pixels. `asked` holds the pixel formats that the node says suit that code.
 * A node that cannot say may convert, so then the only certain failure is Bayer pixels from any other data.
 */
function judgeCode(bus: Code, pixels: Code, asked: readonly Code[] | undefined): Finding['severity'] | undefined {
  const suited = asked ?? pixelFormatsFor(bus);
  if (suited.includes(pixels)) return canConvert(bus, pixels) ? undefined : 'warning';
  if (asked) return 'error';
  if (suited.length === 0 || (familyOf(bus) === 'yuv' && traitsOf(pixels).isPlanar)) return undefined;
  return familyOf(pixels) === 'bayer' ? 'error' : 'warning';
}

/**
 * The size that a node expects from its pad. With a crop rectangle, that is any size that holds the crop. With only a
 * compose rectangle it is that one's, since the node then pads its lines.
 */
function expectedSize(graph: Graph, node: LinkEnd, pixels: Format, bus: Format): Size {
  const { crop, compose } = graph.pad(node).streams?.[0]?.selections ?? {};
  if (!crop) return compose ?? pixels;
  const isInside = crop.left + crop.width <= bus.width && crop.top + crop.height <= bus.height;
  const { cropsOnlyWhileScaling, nodesScale } = quirksOf(graph.topology.info.driver);
  const scales = !sameSize(crop, pixels) || !sameSize(compose ?? pixels, pixels);
  return (scales ? (compose ?? nodesScale) : isInside && !cropsOnlyWhileScaling) ? bus : pixels;
}

/** What a driver's quirks forbid, although the node takes it. */
function quirkFindings(graph: Graph, source: LinkEnd, sink: LinkEnd, pixels: Format): LinkFinding[] {
  const quirks = quirksOf(graph.topology.info.driver);
  const { crop = pixels, compose = pixels } = graph.pad(sink).streams?.[0]?.selections ?? {};
  const rule =
    quirks.unscalable?.includes(pixels.code) && !(sameSize(crop, pixels) && sameSize(compose, pixels))
      ? `cannot scale ${pixels.code}`
      : !suitsMultiple(quirks, pixels) &&
        `stores ${pixels.code} only at multiples of ${quirks.multiples?.[pixels.code]}`;
  const message = `${showLink({ source, sink })}: this node ${rule}.`;
  return rule ? [{ severity: 'error', problem: 'mismatch', source, sink, fields: ['width', 'height'], message }] : [];
}

function atVideoNode(graph: Graph, link: Link, nodeEnd: 'source' | 'sink'): LinkFinding[] {
  const [source, sink] = [link.source, link.sink].map((at) => endOf(graph, at, graph.streams(at)[0] ?? 0)) as [
    LinkEnd,
    LinkEnd,
  ];
  const [node, pad] = nodeEnd === 'sink' ? [sink, source] : [source, sink];
  const [pixels, bus] = [node.format, pad.format];
  if (!bus || graph.pad(node).streams?.length === 0) return [];
  if (!pixels) {
    const message = `${showLink(link)}: the format of ${quote(node.entity)} is not known, so this link was not checked.`;
    return [{ severity: 'unknown', problem: 'unknown-format', source, sink, fields: [], message }];
  }
  const { pixelFormats } = graph.entity(node.entity);
  const code = judgeCode(bus.code, pixels.code, pixelFormats);
  // A node may weave alternate fields into frames of twice the height. Drivers differ in what else they make of them.
  const weaves = bus.field === 'alternate' && /^(interlaced|seq)/.test(pixels.field);
  const frame = weaves ? { ...bus, height: 2 * bus.height, field: pixels.field } : bus;
  const differing =
    nodeEnd === 'sink'
      ? disagreements(frame, { ...pixels, ...sizeOf(expectedSize(graph, node, pixels, frame)) })
      : disagreements(pixels, bus);
  const layout = differing.filter((field) => field !== 'code' && !(frame.field === 'alternate' && field !== 'width'));
  const colors = COLORIMETRY.filter(
    (field) =>
      bus[field] !== pixels[field] && ![bus, pixels].some((one) => [one[field], one.colorspace].includes('default')),
  );
  const suited = code ? ` ${bus.code} suits: ${showList(pixelFormats ?? pixelFormatsFor(bus.code))}.` : '';
  const { unchecked = [] } = quirksOf(graph.topology.info.driver);
  const refused: Field[] = [...(code === 'error' ? ['code' as const] : []), ...layout];
  const errors = refused.filter((field) => !unchecked.some((other) => other === field));
  const warnings: Field[] = [
    ...(code === 'warning' ? ['code' as const] : []),
    ...refused.filter((field) => !errors.includes(field)),
    ...colors,
  ];
  const advice = (fields: readonly Field[]): string => (fields.includes('code') ? suited : '');
  return [
    ...mismatch('error', source, sink, errors, advice(errors)),
    ...(nodeEnd === 'sink' ? quirkFindings(graph, source, sink, pixels) : []),
    ...mismatch('warning', source, sink, warnings, `${advice(warnings)} Only some drivers refuse this.`),
  ];
}

export function linkFindings(graph: Graph, link: Link): LinkFinding[] {
  if (graph.entity(link.sink.entity).type === 'video') return atVideoNode(graph, link, 'sink');
  if (graph.entity(link.source.entity).type === 'video') return atVideoNode(graph, link, 'source');
  return betweenSubdevs(graph, link);
}
