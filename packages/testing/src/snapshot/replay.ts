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
import { answersFrom, heedsSize } from './answers';
import type { EndpointRecord, Snapshot, StreamRecord, SubdevRecord, VideoRecord } from './schema';

function toRate(rate: string | Exclude<FakeRate, number>): FakeRate {
  if (typeof rate !== 'string') return rate;
  const [numerator = 0, denominator = 0] = rate.split('/').map(Number);
  return { type: 'discrete', numerator, denominator };
}

function toEndpoint(record: EndpointRecord): FakeEndpoint & { formats?: FakeFormat[] } {
  return {
    format: record.format ?? null,
    rate: record.interval ?? null,
    formats: record.formats?.map((format) => ({
      ...format,
      sizes: format.sizes?.map((size) => ({ ...size, rates: size.rates?.map(toRate) })),
    })),
    quirks: record.trials ? [] : ['fixed-format'],
    adjust: answersFrom(record),
  };
}

function toStream(record: StreamRecord, isSink: boolean): FakeStream {
  const { formats, quirks = [], ...endpoint } = toEndpoint(record);
  const after = new Map(record.codesAfter);
  const listed = (code: FakeFormat['code']): FakeFormat =>
    formats?.find((format) => format.code === code) ?? { ...formats?.[0], code };
  return {
    ...endpoint,
    formats: after.size === 0 ? formats : ({ sink }) => (sink && after.get(sink.code)?.map(listed)) ?? formats ?? [],
    quirks: [...quirks, ...(record.noIntervalTrials ? (['no-interval-trials'] satisfies FakeQuirk[]) : [])],
    defaultFormat: record.defaultFormat,
    selections: record.selections,
    crops: isSink && record.settable?.includes('crop') ? true : undefined,
    scales: (isSink ? record.settable?.includes('compose') : heedsSize(record)) ? true : undefined,
  };
}

function toSubdev({ info, pads, ...record }: SubdevRecord): FakeSubdev {
  return {
    ...record,
    readOnly: info?.readOnly,
    withholds: (['streams', 'tryIntervals'] as const).filter((capability) => info && !info[capability]),
    pads: pads.map(({ streams, follows = null, ...pad }) => {
      const all = streams.map((stream) => [stream.stream, toStream(stream, pad.direction === 'sink')] as const);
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
  const { type, path, name, id, controls, events, pads, info } = record;
  return { type, path, name, id, controls, events, pads, ...info, ...toEndpoint(record) };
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
