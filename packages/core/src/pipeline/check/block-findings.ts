// What is wrong inside one entity. The kernel's link rules see none of this.
import type { Code } from '@rx-v4l2/ioctl';
import { canConvert, canScale, canCrop, differsInDepthAlone, isPicture, isSameData } from '../../formats/physics';
import { quirksOf } from '../../formats/quirks';
import { familyOf, traitsOf } from '../../formats/traits';
import { hasPair, padKey, showPad, type Graph } from '../../media/graph';
import type { PadAddress } from '../../media/topology';
import { sameSize } from '../../values/agreement';
import type { Finding, LinkEnd } from '../../values/finding';
import { describeFormat, quote, showSize } from '../../values/text';
import type { Size } from '../../values/types';
import { isCarrier, isCodec, saysItScales } from '../survey/block-survey';
import { endOf, type LinkFinding } from './link-findings';

/** The codes that each raw sensor's pad lists now. */
export type OfferedCodes = ReadonlyMap<string, readonly Code[]>;

/** A flip changes which colour a sensor sends first. Some drivers go on reporting the format from before it. */
export function staleFindings(graph: Graph, at: PadAddress, offered: OfferedCodes): LinkFinding[] {
  const source = endOf(graph, at, graph.streams(at)[0] ?? 0);
  const [code, codes = []] = [source.format?.code, offered.get(padKey(at))];
  if (!code || codes.includes(code)) return [];
  const sent = codes.find((other) => familyOf(other) === 'bayer' && traitsOf(other).depth === traitsOf(code).depth);
  const message =
    `${showPad(at)} is set to ${code}, but now sends ${sent}, as after a flip. ` +
    'The colours will be wrong until the pipeline is planned again.';
  return sent ? [{ severity: 'warning', problem: 'stale-format', source, fields: ['code'], message }] : [];
}

export function brokenCodeFindings(graph: Graph, at: PadAddress): LinkFinding[] {
  const source = endOf(graph, at, graph.streams(at)[0] ?? 0);
  const code = graph.isSource(graph.entity(at.entity)) ? source.format?.code : undefined;
  if (!code || !quirksOf(graph.topology.info.driver).broken?.includes(code)) return [];
  const message = `${showPad(at)} sends ${code}, which this board's driver is known to accept and then fail to start with.`;
  return [{ severity: 'warning', problem: 'mismatch', source, fields: ['code'], message }];
}

/** Even a scaler may take a narrow border off a picture that it does not scale, or cut it down to its limit. */
const MAX_TRIM = 32;
const isTrim = (from: Size, to: Size): boolean =>
  [from.width - to.width, from.height - to.height].every((lost) => lost >= 0 && lost <= MAX_TRIM);

/** The one input that an output is made of, if that is known. */
function inputOf(graph: Graph, output: LinkEnd): LinkEnd | undefined {
  const entity = graph.entity(output.entity);
  const route = entity.routes?.find(
    (one) => one.active && one.sourcePad === output.pad && one.sourceStream === output.stream,
  );
  if (entity.routes) return route && endOf(graph, { entity: entity.name, pad: route.sinkPad }, route.sinkStream);
  const feeds = graph.wirings.get(entity.name)?.feeds;
  const sinks = graph
    .pads(entity, 'sink')
    .filter(
      (sink) =>
        (!feeds || hasPair(feeds, sink.pad, output.pad)) && graph.linksInto(sink).some(({ enabled }) => enabled),
    );
  return sinks[0] && sinks.length === 1 ? endOf(graph, sinks[0], 0) : undefined;
}

export function blockFindings(graph: Graph, at: PadAddress): LinkFinding[] {
  const entity = graph.entity(at.entity);
  const { name, function: role } = entity;
  return graph.streams(at).flatMap((stream): LinkFinding[] => {
    const source = endOf(graph, at, stream);
    const sink = inputOf(graph, source);
    const [from, to] = [sink?.format, source.format];
    if (!sink || !from || !to || !isPicture(from) || !isPicture(to)) return [];
    // A sensor's inner pad describes its pixel array. Flips and binning make what it sends differ from that.
    if (role === 'cam-sensor' && graph.linksInto(sink).length === 0) return [];
    const finding = (severity: Finding['severity'], fields: Finding['fields'], reason: string): LinkFinding[] => {
      const message = `${quote(name)} is set to make ${describeFormat(to)} of ${describeFormat(from)}. ${reason}`;
      return [{ severity, problem: 'impossible-conversion', source, sink, fields, message }];
    };
    if (!canConvert(from.code, to.code, { isCodec: isCodec(role) })) {
      // A vendor's block may hold an encoder without saying so, and some drivers stream a mislabelled Bayer pattern.
      const decodes = familyOf(from.code) === 'compressed';
      return finding(
        decodes ? 'error' : 'warning',
        ['code'],
        decodes ? 'Only a codec can decompress pictures.' : 'No block of its kind can make that conversion.',
      );
    }
    const { compose, crop = from } =
      graph.pad(sink).streams?.find((one) => one.stream === sink.stream)?.selections ?? {};
    const isScaled = compose ? !sameSize(compose, crop) : role === 'proc-video-scaler' && !isTrim(crop, to);
    if (!sameSize(from, to) && !(isScaled ? canScale : canCrop)(from.code, to.code))
      return finding('warning', ['width', 'height'], 'Such data cannot be resized that way.');
    const sourceCrop = graph.pad(at).streams?.find((one) => one.stream === stream)?.selections?.crop;
    if (sourceCrop && !compose && role !== 'cam-sensor' && !saysItScales(entity) && !sameSize(sourceCrop, to))
      return finding(
        'warning',
        ['width', 'height'],
        `Its crop is ${showSize(sourceCrop)}, and nothing shows that it can scale.`,
      );
    // Receivers disagree on which byte of an RGB word comes first, and some rename it.
    const isRenamed = isSameData(from.code, to.code) || [from, to].some(({ code }) => familyOf(code) === 'unknown');
    if (isCarrier(role) && !isRenamed && !differsInDepthAlone(from.code, to.code))
      return finding('warning', ['code'], 'Its job is only to pass data on, and few such blocks can convert it.');
    return [];
  });
}
