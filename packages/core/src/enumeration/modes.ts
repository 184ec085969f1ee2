import { codeValue, errno } from '@rx-v4l2/ioctl';
import { walk, type List } from '../device/list';
import type { IntervalQuery, Port } from '../device/port';
import { ifAccepted } from '../runtime/optional';
import type { Task } from '../runtime/task';
import { isKnown } from '../values/fraction';
import type { FrameInterval, FrameSize, Mode, Which } from '../values/types';

type Visit = (mode: Mode) => Task | void;

/** Spots repeats. Drivers list in order, so most entries are new for being the least or the greatest yet. */
class Seen {
  private readonly keys: number[] = [];
  private min = Infinity;
  private max = -Infinity;

  get isEmpty(): boolean {
    return this.keys.length === 0;
  }

  add(key: number): boolean {
    if (key >= this.min && key <= this.max && this.keys.includes(key)) return false;
    if (key < this.min) this.min = key;
    if (key > this.max) this.max = key;
    this.keys.push(key);
    return true;
  }
}

function isUsable(size: FrameSize): boolean {
  if (size.type === 'discrete') return size.width > 0 && size.height > 0;
  return size.maxWidth > 0 && size.maxHeight > 0 && size.minWidth <= size.maxWidth && size.minHeight <= size.maxHeight;
}

/**
 * The tree of codes, sizes and intervals, one level at a time. Each level drops repeats and nonsense, and passes a mode
 * on unchanged if the driver has nothing to add to it.
 */
export class ModeTree {
  private readonly sizeList: List<number, FrameSize>;
  private readonly intervalList: List<IntervalQuery, FrameInterval>;

  constructor(
    private readonly port: Port,
    private readonly which: Which,
  ) {
    this.sizeList = port.sizes(which);
    this.intervalList = port.intervals(which);
  }

  *codes(visit: Visit): Task {
    const { port, which } = this;
    const list = port.codes(which);
    const seen = new Set<string>();
    const end = yield* walk(list, 0, ({ code }) => (seen.size < seen.add(code).size ? visit({ code }) : undefined));
    if (end === 'done') return;
    yield* port.assertExists(list.ioctl.name, which);
    if (end === 'empty') return;
    const current = yield* ifAccepted(port.getFormat(which));
    if (!current) {
      const advice = 'The driver has no formats here. A lens, a flash or a pad for statistics has none.';
      throw port.handle.error(-errno.ENOTTY, list.ioctl, { part: port.part, advice });
    }
    yield* visit({ code: current.code, unlisted: true }) ?? [];
  }

  *sizes(mode: Mode, visit: Visit): Task {
    const seen = new Set<number | string>();
    if (!mode.unlisted) {
      yield* walk(this.sizeList, codeValue(mode.code), (size) => {
        const isSmall = size.type === 'discrete' && size.width < 0x8000 && size.height < 0x8000;
        const key = isSmall ? size.width * 0x8000 + size.height : JSON.stringify(size);
        return isUsable(size) && seen.size < seen.add(key).size ? visit({ code: mode.code, size }) : undefined;
      });
    }
    if (seen.size === 0) yield* visit(mode) ?? [];
  }

  *intervals(mode: Mode, visit: (mode: Mode) => void): Task {
    const { code, size } = mode;
    const seen = new Seen();
    // Intervals belong to one size, so under a range they are unknown.
    if (size?.type === 'discrete') {
      yield* walk(this.intervalList, { code: codeValue(code), width: size.width, height: size.height }, (interval) => {
        const shortest = interval.type === 'discrete' ? interval : interval.min;
        if (!isKnown(shortest) || (interval.type !== 'discrete' && !isKnown(interval.max))) return;
        if (seen.add(shortest.numerator / shortest.denominator)) visit({ code, size, interval });
      });
    }
    if (seen.isEmpty) visit(mode);
  }

  all(visit: (mode: Mode) => void): Task {
    return this.codes((code) => this.sizes(code, (size) => this.intervals(size, visit)));
  }
}
