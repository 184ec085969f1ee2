import type { Rectangle, Route, Size } from '@rx-v4l2/core';
import type {
  FakeDevice,
  FakeEndpoint,
  FakeFormat,
  FakeQuirk,
  FakeRate,
  FakeStream,
  FakeSubdev,
  FakeVideoNode,
} from '../declare/types';
import { whole } from '../kernel/rectangles';
import { answersFrom, echoesAll, heedsSize, ignoresSink } from './answers';
import { borderOf, rectanglesFrom } from './rectangles';
import type { EndpointRecord, Snapshot, StreamRecord, SubdevRecord, VideoRecord } from './schema';
import { blankingFrom, selectionsFrom } from './sensor';

function toRate(rate: string | Exclude<FakeRate, number>): FakeRate {
  if (typeof rate !== 'string') return rate;
  const [numerator = 0, denominator = 0] = rate.split('/').map(Number);
  return { type: 'discrete', numerator, denominator };
}

function toEndpoint(record: EndpointRecord, border?: Size): FakeEndpoint & { formats?: FakeFormat[] } {
  return {
    format: record.format ?? null,
    rate: record.interval ?? null,
    formats: record.formats?.map((format) => ({
      ...format,
      sizes: format.sizes?.map((size) => ({ ...size, rates: size.rates?.map(toRate) })),
    })),
    quirks: record.trials ? [] : ['fixed-format'],
    adjust: answersFrom(record, border),
  };
}

/**
 * Trials that meant nothing say nothing of a pad's real behaviour, so they are replayed as trials alone. For real, it is
 * taken to follow its sink or, if pictures begin there and it lists no sizes, to keep its format.
 */
function withBrokenTrials(
  endpoint: ReturnType<typeof toEndpoint>,
  record: StreamRecord,
  isSink: boolean,
): typeof endpoint {
  if (ignoresSink(record)) return { ...endpoint, quirks: ['trials-do-not-follow'], adjust: undefined };
  if (isSink || !echoesAll(record)) return endpoint;
  const hasSizes = record.formats?.some(({ sizes }) => sizes?.length);
  return { ...endpoint, quirks: ['trials-echo'], adjust: hasSizes ? undefined : () => record.format ?? {} };
}

/** A sink pad's rectangles that cannot be set, and cover its whole picture, are taken to go on doing so. */
function followingRectangles({ selections, settable, format }: StreamRecord): FakeStream['selections'] {
  const isWhole = (rectangle: Rectangle): boolean =>
    rectangle.width === format?.width && rectangle.height === format.height;
  if (!selections || settable || !Object.values(selections).every(isWhole)) return undefined;
  return (now) => Object.fromEntries(Object.keys(selections).map((target) => [target, whole(now)]));
}

/** `feeder` is the record of the sink pad that a source pad follows. */
function toStream(record: StreamRecord, isSink: boolean, feeder: StreamRecord | undefined): FakeStream {
  const {
    formats,
    quirks = [],
    ...endpoint
  } = withBrokenTrials(toEndpoint(record, feeder && borderOf(feeder)), record, isSink);
  const after = new Map(record.codesAfter);
  const listed = (code: FakeFormat['code']): FakeFormat =>
    formats?.find((format) => format.code === code) ?? { ...formats?.[0], code };
  return {
    ...endpoint,
    formats: after.size === 0 ? formats : ({ sink }) => (sink && after.get(sink.code)?.map(listed)) ?? formats ?? [],
    // No trial shows a sensor's blanking at another rate, so it is taken to bear the interval out.
    quirks: [
      ...quirks,
      'blanking-follows-interval',
      ...(record.noIntervalTrials ? (['no-interval-trials'] satisfies FakeQuirk[]) : []),
    ],
    defaultFormat: record.defaultFormat,
    selections: (isSink && followingRectangles(record)) || selectionsFrom(record),
    adjustSelection: rectanglesFrom(record),
    crops: (isSink ? record.settable?.includes('crop') : record.rectangleTrials?.crop) ? true : undefined,
    scales: (isSink ? record.settable?.includes('compose') : heedsSize(record)) ? true : undefined,
  };
}

/** Source pads that follow different sinks have routes, even if the kernel would not show them. */
function hiddenRoutes({ info, pads }: SubdevRecord): Route[] | undefined {
  const routes = pads.flatMap(({ follows }, sourcePad) =>
    follows === undefined ? [] : { sinkPad: follows, sinkStream: 0, sourcePad, sourceStream: 0, active: true },
  );
  const isRouted = (pad: number): boolean => routes.some((route) => route.sinkPad === pad || route.sourcePad === pad);
  const isWhole = pads.every(({ streams }, pad) => isRouted(pad) || !streams[0]?.format);
  return info?.streams === false && isWhole && new Set(routes.map(({ sinkPad }) => sinkPad)).size > 1
    ? routes
    : undefined;
}

function toSubdev(subdev: SubdevRecord): FakeSubdev {
  const { info, pads, ...record } = subdev;
  return {
    ...record,
    routes: record.routes ?? hiddenRoutes(subdev),
    onChange: blankingFrom(subdev),
    readOnly: info?.readOnly,
    withholds: (['streams', 'tryIntervals'] as const).filter((capability) => info && !info[capability]),
    pads: pads.map(({ streams, follows = null, ...pad }) => {
      const feeder = follows === null ? undefined : pads[follows]?.streams[0];
      const all = streams.map((stream) => [stream.stream, toStream(stream, pad.direction === 'sink', feeder)] as const);
      // A stream that a new route makes is taken to behave as the pad's first one did.
      return {
        ...(record.routes ? {} : { format: null }),
        ...all[0]?.[1],
        ...pad,
        follows,
        streams: Object.fromEntries(all),
      };
    }),
  };
}

function toVideoNode(record: VideoRecord): FakeVideoNode {
  const { type, path, name, id, controls, events, pads, info, signal, timings, tvStandard, tvSignal, selections } =
    record;
  // A node's rectangles have no trial, so whether they can be set is not recorded. Most that crop can.
  const framing = {
    selections,
    crops: Boolean(selections?.crop),
    scales: Boolean(selections?.crop && selections.compose),
  };
  const reception = { signal, timings, tvStandard, tvSignal };
  return { type, path, name, id, controls, events, pads, ...reception, ...framing, ...info, ...toEndpoint(record) };
}

export function toDevice({ device }: Snapshot): FakeDevice {
  const toNode = (record: SubdevRecord | VideoRecord): FakeSubdev | FakeVideoNode =>
    record.type === 'subdev' ? toSubdev(record) : toVideoNode(record);
  if (device.type !== 'media') return toNode(device);
  return {
    type: 'media',
    path: device.path,
    ...device.info,
    entities: device.entities.map(toNode),
    links: device.links,
  };
}
