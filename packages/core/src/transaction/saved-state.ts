// Saves everything that setting one format can disturb. The driver may carry the format over to the sub-device's other
// pads, and may reset the rectangles, the frame rate and the controls.
import { settleInterval } from '../device/interval';
import { listedIntervals } from '../device/listed-intervals';
import { PadPort } from '../device/pad-port';
import { findPads, type PadStream } from '../device/pads';
import { nameOf, type Port } from '../device/port';
import { getRoutes, setRoutes } from '../device/routing';
import type { OpenSubdev } from '../device/subdev';
import { ifAccepted } from '../runtime/optional';
import type { Task } from '../runtime/task';
import { sameData } from '../values/agreement';
import { compareFractions, isKnown } from '../values/fraction';
import { describeFormat, showRate, showRectangle } from '../values/text';
import type { Fraction } from '../values/types';
import type { Saved } from './rollback';
import { ControlSnapshot } from './saved-controls';

interface Property<T> {
  readonly name: string;
  readonly node: string;
  readonly read: () => Task<T | undefined>;
  readonly write: (value: T) => Task<unknown>;
  readonly show: (value: T) => string;
}

export function* saveProperty<T>(property: Property<T>): Task<Saved[]> {
  const { name, node, read, write, show } = property;
  const value = yield* ifAccepted(read());
  if (value === undefined) return [];
  return [
    {
      description: `${name}, which was ${show(value)}`,
      node,
      *holds() {
        const now = yield* ifAccepted(read());
        return now !== undefined && sameData(now, value);
      },
      restore: () => write(value),
    },
  ];
}

/**
 * Whether a port is at the fastest rate that its mode lists, and `was` is faster still. A driver can go on reporting the
 * rate of an earlier mode. That was never the real rate, and cannot be put back.
 */
function* wasBeyondMode(port: Port, was: Fraction, now: Fraction): Task<boolean> {
  if (compareFractions(was, now) >= 0) return false;
  const format = yield* ifAccepted(port.getFormat('active'));
  if (!format) return false;
  const listed = yield* listedIntervals(port, format);
  const shortest = listed.map((one) => (one.type === 'discrete' ? one : one.min)).sort(compareFractions)[0];
  return shortest !== undefined && compareFractions(shortest, now) === 0;
}

function* saveInterval(port: Port): Task<Saved[]> {
  const was = yield* ifAccepted(port.getInterval('active'));
  if (!was || !isKnown(was)) return [];
  const saved: Saved = {
    description: `the frame rate of ${nameOf(port)}, which was ${showRate(was)}`,
    node: port.handle.node,
    goesStale: true,
    *holds() {
      const now = yield* ifAccepted(port.getInterval('active'));
      if (!now || !isKnown(now)) return false;
      return compareFractions(now, was) === 0 || (yield* wasBeyondMode(port, was, now));
    },
    restore: () => settleInterval(port, was),
  };
  return [saved];
}

export function* savePort(port: Port): Task<Saved[]> {
  const { node } = port.handle;
  const saved = yield* saveProperty({
    name: `the format of ${nameOf(port)}`,
    node,
    read: () => port.getFormat('active'),
    write: (format) => port.setFormat(format, 'active'),
    show: describeFormat,
  });
  for (const target of ['crop', 'compose'] as const) {
    const rectangle = yield* saveProperty({
      name: `the ${target} rectangle of ${nameOf(port)}`,
      node,
      read: () => port.getSelection(target, 'active'),
      write: (value) => port.setSelection(target, value, 'active'),
      show: showRectangle,
    });
    saved.push(...rectangle);
  }
  return [...saved, ...(yield* saveInterval(port))];
}

/**
 * Saves a whole sub-device. Pass `pads` if they are known, to avoid searching for them. It is ignored if the sub-device
 * has a routing table, since that says which streams there are.
 */
export function* saveSubdev(subdev: OpenSubdev, pads?: readonly PadStream[]): Task<Saved[]> {
  const { handle, info } = subdev;
  const saved = info.routing
    ? yield* saveProperty({
        name: `the routing table of ${handle.path}`,
        node: handle.node,
        read: () => getRoutes(subdev, 'active'),
        write: (routes) => setRoutes(subdev, routes, 'active'),
        show: (routes) =>
          routes.map((r) => `${r.sinkPad}/${r.sinkStream} -> ${r.sourcePad}/${r.sourceStream}`).join(', '),
      })
    : [];
  for (const at of pads && !info.routing ? pads : yield* findPads(subdev, 'active')) {
    saved.push(...(yield* savePort(new PadPort(subdev, at))));
  }
  return [...saved, ...(yield* ControlSnapshot.take(handle)).saved];
}

/** Saves all that a change to this port could disturb: for a pad, that is its whole sub-device. */
export function saveAround(port: Port): Task<Saved[]> {
  return port instanceof PadPort ? saveSubdev(port.subdev) : savePort(port);
}
