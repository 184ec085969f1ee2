// The kernel's rules for one link, applied to an inspected topology.
import type { Code, Format } from '@rx-v4l2/ioctl';
import { showLink, type Graph } from '../../media/graph';
import type { Link, PadAddress } from '../../media/topology';
import { disagreements } from '../../values/agreement';
import type { Finding, LinkEnd } from '../../values/finding';
import { printable, quote, showList } from '../../values/text';
import { isBayer, pixelFormatsFor } from '../bus-to-pixel';

export type LinkFinding = Omit<Finding, 'nodes'>;

type Field = keyof Format;

const COLORIMETRY = ['colorspace', 'ycbcrEncoding', 'quantization', 'transferFunction'] as const;

function endOf(graph: Graph, at: PadAddress, stream: number): LinkEnd {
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

/** A node that was not asked might convert, so there only one Bayer order in place of another is certain to fail. */
function judgeCode(bus: Code, pixels: Code, asked: readonly Code[] | undefined): Finding['severity'] | undefined {
  const suited = asked ?? pixelFormatsFor(bus);
  if (suited.includes(pixels) || (!asked && suited.length === 0)) return undefined;
  return asked || isBayer(pixels) ? 'error' : 'warning';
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
  const differing = nodeEnd === 'sink' ? disagreements(bus, pixels) : disagreements(pixels, bus);
  // A node may weave alternate fields into frames of twice the height.
  const layout = differing.filter((field) => field !== 'code' && !(bus.field === 'alternate' && field !== 'width'));
  const colors = COLORIMETRY.filter(
    (field) =>
      bus[field] !== pixels[field] && ![bus, pixels].some((one) => [one[field], one.colorspace].includes('default')),
  );
  const suited = code ? ` ${bus.code} suits: ${showList(pixelFormats ?? pixelFormatsFor(bus.code))}.` : '';
  const errors: Field[] = [...(code === 'error' ? ['code' as const] : []), ...layout];
  const warnings: Field[] = [...(code === 'warning' ? ['code' as const] : []), ...colors];
  return [
    ...mismatch('error', source, sink, errors, code === 'error' ? suited : ''),
    ...mismatch(
      'warning',
      source,
      sink,
      warnings,
      `${code === 'warning' ? suited : ''} Only some drivers refuse this.`,
    ),
  ];
}

export function linkFindings(graph: Graph, link: Link): LinkFinding[] {
  if (graph.entity(link.sink.entity).type === 'video') return atVideoNode(graph, link, 'sink');
  if (graph.entity(link.source.entity).type === 'video') return atVideoNode(graph, link, 'source');
  return betweenSubdevs(graph, link);
}
