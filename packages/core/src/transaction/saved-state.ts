// Saves everything that setting one format can disturb. The driver may carry the format over to the sub-device's other
// pads, and may reset the rectangles, the frame rate and the controls.
import { settleInterval } from '../device/interval';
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
  readonly same?: (a: T, b: T) => boolean;
}

export function* saveProperty<T>(property: Property<T>): Task<Saved[]> {
  const { name, node, read, write, show, same = sameData } = property;
  const value = yield* ifAccepted(read());
  if (value === undefined) return [];
  return [
    {
      description: `${name}, which was ${show(value)}`,
      node,
      *holds() {
        const now = yield* ifAccepted(read());
        return now !== undefined && same(now, value);
      },
      restore: () => write(value),
    },
  ];
}

function* saveInterval(port: Port): Task<Saved[]> {
  const saved = yield* saveProperty<Fraction>({
    name: `the frame rate of ${nameOf(port)}`,
    node: port.handle.node,
    *read() {
      const interval = yield* port.getInterval('active');
      return isKnown(interval) ? interval : undefined;
    },
    write: (interval) => settleInterval(port, interval),
    show: showRate,
    same: (a, b) => compareFractions(a, b) === 0,
  });
  return saved.map((interval) => ({ ...interval, goesStale: true }));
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
