// What STREAMON does to a graph. It shares no code with checkPipeline, so that each can be tested against the other.
import type { Format } from '@rx-v4l2/core';
import { codeValue } from '@rx-v4l2/ioctl';
import { refuse } from '../driver';
import { SubdevDriver } from '../subdev/subdev-driver';
import { VideoDriver } from '../video/video-driver';
import type { EntityModel, LinkModel, PadModel } from './model';

function opposite(pad: PadModel): PadModel[] {
  const { driver, pads } = pad.entity;
  const routes = driver instanceof SubdevDriver ? driver.active.routes : undefined;
  return pads.filter((other) => {
    const [sink, source] = pad.isSink ? [pad, other] : [other, pad];
    const isRouted = routes?.some(
      (route) => route.active && route.sinkPad === sink.index && route.sourcePad === source.index,
    );
    return other.isSink !== pad.isSink && (isRouted ?? true);
  });
}

function spread(start: PadModel, next: (pad: PadModel) => PadModel[]): Set<PadModel> {
  const pads = new Set([start]);
  for (const pad of pads) for (const other of next(pad)) pads.add(other);
  return pads;
}

const enabledLinks = (pad: PadModel): LinkModel[] => pad.links.filter(({ enabled }) => enabled);

const fitsGeometry = (source: Format, sink: Format): boolean =>
  source.width === sink.width && source.height === sink.height && [source.field, 'none'].includes(sink.field);

/** A node that is set to whole frames makes each of two alternate fields. */
const asWoven = (bus: Format, pixels: Format | undefined): Format =>
  bus.field === 'alternate' && pixels?.field === 'interlaced'
    ? { ...bus, height: 2 * bus.height, field: pixels.field }
    : bus;

function fitsColorimetry(source: Format, sink: Format): boolean {
  const fits = (key: keyof Format): boolean =>
    [source[key], 'default'].includes(sink[key]) || source[key] === 'default';
  const isUnset = source.colorspace === 'default' || sink.colorspace === 'default';
  return isUnset || (['colorspace', 'ycbcrEncoding', 'quantization', 'transferFunction'] as const).every(fits);
}

function validate({ source, sink }: LinkModel): void {
  const [from, to] = [source.entity.driver, sink.entity.driver];
  if (!(from instanceof SubdevDriver) || from.spec.path === null) return;
  if (to instanceof VideoDriver) {
    const [sent, pixels] = [from.active.streams(source.index)[0]?.format, to.format];
    if (!sent || !pixels) return;
    const bus = asWoven(sent, pixels);
    const lists = (busCode: number): boolean =>
      Boolean(to.formatsFor(busCode)?.some(({ code }) => code === codeValue(pixels.code)));
    // Nothing says which bus codes suit a format that a node takes and does not list.
    const isStorable = lists(codeValue(bus.code)) || !lists(0);
    const { crop } = to.rectangles;
    const isCropInside = crop && crop.left + crop.width <= bus.width && crop.top + crop.height <= bus.height;
    const isFramed = to.spec.crops && isCropInside && (to.spec.scales || fitsGeometry({ ...bus, ...crop }, pixels));
    if (!isStorable || !(isFramed || fitsGeometry(bus, pixels)))
      refuse(to.offers.has('einval-for-links') ? 'EINVAL' : 'EPIPE');
    if (to.offers.has('checks-colorimetry') && !fitsColorimetry(bus, pixels)) refuse('EPIPE');
    return;
  }
  for (const { stream, format } of to.spec.path === null ? [] : to.active.streams(sink.index)) {
    const sent = (from.active.find(source.index, stream) ?? refuse('EINVAL')).format;
    if (sent && format && (sent.code !== format.code || !fitsGeometry(sent, format))) refuse('EPIPE');
  }
}

/** What arrives at a video node's pad. */
export function formatBefore(pad: PadModel): Format | undefined {
  const source = enabledLinks(pad)[0]?.source;
  const [from, to] = [source?.entity.driver, pad.entity.driver];
  const bus = source && from instanceof SubdevDriver ? from.active.streams(source.index)[0]?.format : undefined;
  return bus && to instanceof VideoDriver ? asWoven(bus, to.format) : bus;
}

/** Whether an entity is a video node that has an enabled link and is not streaming. */
export const isIdleNode = ({ driver, pads }: EntityModel): boolean =>
  driver instanceof VideoDriver && !driver.isStreaming && pads.flatMap(enabledLinks).length > 0;

/** Validates every pad that `start` is connected to, marks them as streaming, and gives the way to stop. */
export function startPipeline(start: PadModel): () => void {
  const pads = spread(start, (pad) => [
    ...enabledLinks(pad).flatMap(({ source, sink }) => [source, sink]),
    ...opposite(pad),
  ]);
  // A node that joins a pipeline that has started is not validated again.
  for (const pad of start.starts > 0 ? [] : pads) {
    if (pad.isSink) enabledLinks(pad).forEach(validate);
    if (pad.mustConnect && enabledLinks(pad).length === 0) refuse('ENOLINK');
  }
  // Side branches are validated and their links locked, but only what feeds the node is switched on.
  const upstream = spread(start, (pad) => (pad.isSink ? enabledLinks(pad).map(({ source }) => source) : opposite(pad)));
  const entities = new Set([...upstream].map(({ entity }) => entity));
  const isOrigin = ({ pads }: EntityModel): boolean => pads.every(({ isSink, links }) => !isSink || links.length === 0);
  if (start.links.length > 0 && ![...entities].some(isOrigin)) refuse('EPIPE');
  const count = (change: number): void => {
    for (const pad of pads) pad.starts += change;
    for (const { entity, index } of upstream)
      if (entity.driver instanceof SubdevDriver)
        entity.driver.streams[index] = (entity.driver.streams[index] ?? 0) + change;
  };
  count(1);
  return () => count(-1);
}
