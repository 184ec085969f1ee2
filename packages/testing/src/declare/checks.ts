// Tests are often untyped, and a fake that ignores a misspelt key makes them pass for the wrong reason.
import { _checkRecord, printable } from '@rx-v4l2/core';
import type { FakeControl, FakeFormat, FakeLink, FakeMedia, FakePad, FakeQuirk, FakeStream } from './types';
import type { FakeEndpoint, FakeInput, FakeNode, FakeSubdev, FakeVideoNode } from './types';

type Check = (value: unknown, where: string) => void;

/** Has a check for every key of `T`, so the compiler notices a key that is added to a type and not here. */
type Shape<T> = Record<keyof T, Check>;

export const anything: Check = () => undefined;

export const oneOf =
  (...choices: readonly unknown[]): Check =>
  (value, where) => {
    if (!choices.includes(value))
      throw new RangeError(`${where} must be one of ${choices.join(', ')}; not ${printable(String(value))}`);
  };

export const keysOf =
  <T>(shape: Shape<T>, ...required: (keyof T & string)[]): Check =>
  (value, where) => {
    for (const [key, part] of Object.entries(_checkRecord(where, value as object, Object.keys(shape)))) {
      if (part !== undefined) shape[key as keyof T](part, `${where}.${key}`);
    }
    const missing = required.find((key) => (value as T)[key] === undefined);
    if (missing) throw new TypeError(`${where} needs "${missing}"`);
  };

const listOf =
  (check: Check): Check =>
  (value, where) => {
    if (!Array.isArray(value)) throw new TypeError(`${where} must be an array`);
    value.forEach((item, index) => check(item, `${where}[${index}]`));
  };

export const free = <K extends string>(...keys: K[]): Record<K, Check> =>
  Object.fromEntries(keys.map((key) => [key, anything])) as Record<K, Check>;

const list = listOf(anything);

const quirks: Shape<Record<FakeQuirk, unknown>> = free(
  'endless-lists',
  'untyped-intervals',
  'sizes-for-any-code',
  'stale-interval',
  'no-interval-trials',
  'fixed-format',
  'checks-colorimetry',
  'einval-for-links',
  'active-crop-in-trials',
  'settable-while-streaming',
  'owned-by-setter',
  'blanking-follows-interval',
  'waits-for-linked-nodes',
  'trials-fail',
  'trials-give-zeros',
  'trials-give-active',
  'trials-echo',
  'trials-do-not-follow',
);

const formats = listOf(
  keysOf<FakeFormat>({ ...free('code', 'description', 'flags'), sizes: list, rates: list, busCodes: list }, 'code'),
);

const endpoint: Shape<FakeEndpoint> = {
  formats: (value, where) => (typeof value === 'function' ? undefined : formats(value, where)),
  quirks: listOf(oneOf(...Object.keys(quirks))),
  ...free('format', 'rate', 'align', 'adjust'),
};

const stream: Shape<FakeStream> = {
  ...endpoint,
  ...free('defaultFormat', 'converts', 'scales', 'crops', 'selections', 'adjustSelection'),
};

const port = { direction: oneOf('sink', 'source'), mustConnect: anything };

const pad = keysOf<FakePad>({
  ...stream,
  ...port,
  ...free('follows', 'exclusive'),
  streams: (value, where) =>
    Object.entries(value ?? {}).forEach(([key, one]) => keysOf<FakeStream>(stream)(one, `${where}[${key}]`)),
});

// With `key`, so that a control that was read from a device can be declared as it is.
const control = keysOf<FakeControl & { key: string }>(
  free('id', 'name', 'key', 'type', 'min', 'max', 'step', 'default', 'flags', 'value', 'menu', 'needs', 'fails'),
  'id',
  'name',
);

const node: Shape<FakeNode> = {
  ...free('name', 'path', 'id', 'signal', 'timings', 'tvStandard', 'tvSignal'),
  controls: listOf(control),
  events: listOf(oneOf('control', 'source-change', 'end-of-stream', 'frame-sync')),
};

export const checkSubdev = keysOf<FakeSubdev>(
  {
    ...node,
    ...free('type', 'function', 'readOnly', 'onChange'),
    pads: listOf(pad),
    routes: list,
    withholds: listOf(oneOf('streams', 'tryIntervals')),
  },
  'pads',
);

export const drawing: Check = (value, where) => {
  if (typeof value !== 'function') throw new TypeError(`${where} must be a function that draws`);
};

const videoNode = keysOf<FakeVideoNode>({
  ...node,
  ...endpoint,
  ...free('type', 'driver', 'card', 'busInfo', 'version', 'multiPlanar', 'mediaCentric', 'clock', 'paint'),
  ...free('crops', 'scales', 'selections', 'show'),
  loopback: keysOf<NonNullable<FakeVideoNode['loopback']>>({ exclusiveCaps: oneOf(true, false) }),
  scene: drawing,
  outputFormats: formats,
  inputs: listOf(
    keysOf<FakeInput>(
      { ...free('name', 'signal', 'timings', 'tvStandard', 'tvSignal', 'format'), formats: endpoint.formats },
      'name',
    ),
  ),
  role: oneOf('capture', 'output', 'memory-to-memory', 'metadata', 'other'),
  pads: listOf(keysOf<typeof port>(port)),
});

export const checkVideoNode: Check = (value, where) => {
  videoNode(value, where);
  const { scene, paint } = value as FakeVideoNode;
  if (scene && paint) throw new TypeError(`${where} has both "scene" and "paint". Give one of them`);
};

export const checkMedia = keysOf<FakeMedia>(
  {
    ...free('type', 'path', 'driver', 'model', 'serial', 'busInfo', 'hardwareRevision', 'version'),
    entities: list,
    codeNames: anything,
    links: listOf(
      keysOf<FakeLink>(free('source', 'sink', 'enabled', 'immutable', 'dynamic', 'anyDirection'), 'source', 'sink'),
    ),
  },
  'entities',
);
