import type { Code, Device, DeviceNode, Entity, Pad, Route, Subdev, VideoNode } from '@rx-v4l2/core';
import { busCodeNames, names } from '@rx-v4l2/ioctl';
import { defaultIfEmpty, lastValueFrom, takeUntil, timer } from 'rxjs';
import { ask, isKind, list, mapInTurn } from './ask';
import { recordEndpoint } from './record-endpoint';
import { feed, recordRectangle } from './rectangles';
import type { ControlRecord, EndpointRecord, StreamRecord, SubdevRecord, VideoRecord } from './schema';

const EVENTS = ['control', 'source-change', 'end-of-stream', 'frame-sync'] as const;

async function recordSignal(node: DeviceNode): Promise<Pick<SubdevRecord, 'timings' | 'signal'>> {
  const timings = await ask(node.getDvTimings());
  try {
    return { timings, signal: timings && (await ask(node.queryDvTimings())) };
  } catch (error) {
    if (isKind(error, 'no-signal')) return { timings, signal: error.code as 'ENOLINK' };
    throw error;
  }
}

async function recordStandard(node: DeviceNode): Promise<Pick<SubdevRecord, 'tvStandard' | 'tvSignal'>> {
  const tvStandard = await ask(node.getTvStandard());
  try {
    return { tvStandard, tvSignal: tvStandard && (await ask(node.queryTvStandards())) };
  } catch (error) {
    if (isKind(error, 'no-signal')) return { tvStandard, tvSignal: [] };
    // Some decoders cannot look at their signal while they stream.
    if (isKind(error, 'busy')) return { tvStandard };
    throw error;
  }
}

async function recordCommon(node: DeviceNode): Promise<Pick<SubdevRecord, 'controls' | 'events'>> {
  const controls = ((await list(node.controlStates())) ?? []).map((state): ControlRecord => {
    const { id, name, type, min, max, step, flags, value, menu } = state;
    return {
      id,
      name,
      type,
      min,
      max,
      step,
      default: state.default,
      flags: [...flags],
      value,
      menu: menu && [...menu],
    };
  });
  const isOffered = (type: (typeof EVENTS)[number]): Promise<unknown> => {
    const narrowed = type === 'control' ? { controls: controls.slice(0, 1).map(({ id }) => id) } : {};
    return ask(node.events({ types: [type], ...narrowed }).pipe(takeUntil(timer(0)), defaultIfEmpty(type)));
  };
  const events: (typeof EVENTS)[number][] = [];
  // A refusal must come before the timer. On a webcam only control events are slow, so they are asked about last.
  for (const type of EVENTS.toReversed())
    if ((type !== 'control' || controls.length > 0) && (await isOffered(type))) events.unshift(type);
  return { controls, events, ...(await recordSignal(node)), ...(await recordStandard(node)) };
}

async function recordModeCrops(pad: Pad, { formats = [] }: EndpointRecord): Promise<StreamRecord['modeCrops']> {
  const crops = new Map<string, NonNullable<StreamRecord['modeCrops']>[number]>();
  for (const { code, sizes = [] } of formats) {
    for (const size of sizes) {
      if (size.type !== 'discrete' || crops.has(`${size.width}x${size.height}`)) continue;
      const { width, height } = (await ask(pad.tryFormat({ code, width: size.width, height: size.height }))) ?? size;
      const crop = await ask(pad.getSelection('crop', { which: 'try' }));
      if (crop) crops.set(`${width}x${height}`, { width, height, crop });
    }
  }
  return crops.size > 0 ? [...crops.values()] : undefined;
}

/** `sink` is the pad that feeds this one: itself if it is a sink pad, and none if pictures begin here. */
async function recordStream(pad: Pad, defaultFormat: unknown, sink: Pad | undefined): Promise<StreamRecord> {
  const selections: NonNullable<StreamRecord['selections']> = {};
  for (const target of names.selectionTarget.all) {
    const rectangle = await ask(pad.getSelection(target));
    if (rectangle) selections[target] = rectangle;
  }
  const endpoint = await recordEndpoint(pad, sink === pad ? undefined : sink);
  const settable: ('crop' | 'compose')[] = [];
  if (endpoint.format && endpoint.trials) await ask(pad.tryFormat(endpoint.format));
  for (const target of ['crop', 'compose'] as const) {
    const rectangle = selections[target];
    if (rectangle && (await ask(pad.setSelection(target, rectangle, { which: 'try' })))) settable.push(target);
  }
  const rectangleTrials: NonNullable<StreamRecord['rectangleTrials']> = {};
  for (const target of settable) {
    const record = sink && (await recordRectangle(pad, sink, target));
    if (record) rectangleTrials[target] = record;
  }
  const triesIntervals = !endpoint.interval || (await ask(pad.getFrameInterval({ which: 'try' })));
  return {
    stream: pad.stream,
    ...endpoint,
    defaultFormat:
      JSON.stringify(defaultFormat) === JSON.stringify(endpoint.format)
        ? undefined
        : (defaultFormat as StreamRecord['format']),
    ...(Object.keys(selections).length > 0 && { selections }),
    ...(settable.length > 0 && { settable }),
    ...(Object.keys(rectangleTrials).length > 0 && { rectangleTrials }),
    modeCrops: !sink && selections.crop && endpoint.trials ? await recordModeCrops(pad, endpoint) : undefined,
    ...(!triesIntervals && { noIntervalTrials: true }),
  };
}

/** The sink whose trials move this source pad. With one sink there is nothing to find out. */
async function findSink(source: Pad, sinks: readonly Pad[]): Promise<Pad | undefined> {
  if (sinks.length < 2) return sinks[0];
  for (const sink of sinks) {
    const format = await ask(sink.getFormat());
    const seen = await mapInTurn([1, 2], async (divisor) => {
      if (format)
        await feed(sink, source, {
          ...format,
          width: Math.ceil(format.width / divisor),
          height: Math.ceil(format.height / divisor),
        });
      return (await ask(source.getFormat({ which: 'try' })))?.width;
    });
    if (seen[0] !== seen[1]) return sink;
  }
  return undefined;
}

function streamsOn(index: number, routes: readonly Route[] | undefined): number[] {
  const active = routes?.filter((route) => route.active);
  return [
    ...new Set(
      active?.flatMap((route) =>
        route.sourcePad === index ? route.sourceStream : route.sinkPad === index ? route.sinkStream : [],
      ) ?? [0],
    ),
  ];
}

export async function recordSubdev(
  subdev: Subdev,
  entity: Omit<Entity, 'id'> & { id?: number },
): Promise<SubdevRecord> {
  const info = await lastValueFrom(subdev.info());
  const routes = info.routing ? await lastValueFrom(subdev.getRoutes()) : undefined;
  // A handle's TRY routes start as the driver's defaults.
  if (routes) await ask(subdev.setRoutes(routes, { which: 'try' }));
  const streams = entity.pads.map(({ index }) =>
    streamsOn(index, routes).map((stream) => subdev.pad(index, { stream })),
  );
  const defaults = new Map(
    await mapInTurn(streams.flat(), async (pad) => [pad, await ask(pad.getFormat({ which: 'try' }))] as const),
  );
  const sinks = entity.pads.flatMap(({ direction, index }) => (direction === 'sink' ? (streams[index] ?? []) : []));

  const pads = await mapInTurn(entity.pads, async ({ index, direction, mustConnect }) => {
    let follows: number | undefined;
    const records = await mapInTurn(streams[index] ?? [], async (pad) => {
      const route = routes?.find((one) => one.active && one.sourcePad === index && one.sourceStream === pad.stream);
      const feeding = route
        ? sinks.filter((sink) => sink.index === route.sinkPad && sink.stream === route.sinkStream)
        : sinks;
      const sink = direction === 'source' ? await findSink(pad, feeding) : undefined;
      follows = routes ? undefined : sink?.index;
      return recordStream(pad, defaults.get(pad), direction === 'sink' ? pad : sink);
    });
    return { direction, mustConnect, follows, streams: records };
  });
  const { id, name } = entity;
  return {
    type: 'subdev',
    path: subdev.path,
    name,
    id,
    function: entity.function,
    info,
    routes,
    pads,
    ...(await recordCommon(subdev)),
  };
}

export async function recordVideoNode(video: VideoNode, name: string): Promise<VideoRecord> {
  const info = await lastValueFrom(video.info());
  const endpoint = await recordEndpoint(video);
  const busCodes = new Map<Code, Code[]>();
  for (const busCode of info.mediaCentric ? busCodeNames.all : []) {
    for (const { code } of (await list(video.codes({ busCode }))) ?? [])
      busCodes.set(code, [...(busCodes.get(code) ?? []), busCode]);
  }
  const formats = endpoint.formats?.map(({ sizes, ...format }) => ({
    ...format,
    busCodes: info.mediaCentric ? (busCodes.get(format.code) ?? []) : undefined,
    sizes,
  }));
  const [crop, compose] = [await ask(video.getSelection('crop')), await ask(video.getSelection('compose'))];
  const selections = (crop ?? compose) && { crop, compose };
  return {
    type: 'video',
    path: video.path,
    name,
    info,
    ...endpoint,
    formats,
    selections,
    ...(await recordCommon(video)),
  };
}

/** A node that carries no pictures, or an entity that has no node, is recorded by its identity alone. */
export function recordBareNode(name: string, device: Device | undefined): VideoRecord {
  const { path = null, driver = '', busInfo = '' } = device ?? {};
  const role = device?.role === 'metadata' ? 'metadata' : 'other';
  const info = {
    driver,
    card: name,
    busInfo,
    version: '0.0.0',
    role,
    multiPlanar: false,
    mediaCentric: false,
  } as const;
  return { type: 'video', path, name, info, controls: [], events: [] };
}
