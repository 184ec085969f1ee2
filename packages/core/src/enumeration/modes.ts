import { codeValue, errno } from '@rx-v4l2/ioctl';
import { walk, type List } from '../device/list';
import type { Port } from '../device/port';
import { ifAccepted } from '../runtime/optional';
import type { Task } from '../runtime/task';
import type { FrameSize, Mode, Which } from '../values/types';
import { IntervalWalk } from './interval-walk';

type Visit = (mode: Mode) => Task | void;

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
  private readonly intervalWalk: IntervalWalk;

  constructor(
    private readonly port: Port,
    private readonly which: Which,
  ) {
    this.sizeList = port.sizes(which);
    this.intervalWalk = new IntervalWalk(port.intervals(which));
  }

  *codes(visit: Visit): Task {
    const { port, which } = this;
    const list = port.codes(which, true);
    const seen = new Set<string>();
    const end = yield* walk(list, 0, ({ code }) => (seen.size < seen.add(code).size ? visit({ code }) : undefined));
    if (end === 'done') return;
    yield* port.assertExists(list.ioctl.name, which);
    if (end === 'empty') return;
    const current = yield* ifAccepted(port.getFormat(which));
    if (!current) {
      const advice =
        port.type === 'pad'
          ? 'The driver has no formats here. A lens, a flash or a pad for statistics has none.'
          : 'This video node lists no formats. If it was loaded from a dump, use the output of `v4l2-ctl --list-formats-ext`, which has them.';
      throw port.handle.error(-errno.ENOTTY, list.ioctl, { part: port.part, advice });
    }
    yield* visit({ code: current.code, unlisted: true }) ?? [];
  }

  *sizes(mode: Mode, visit: Visit): Task {
    // Most lists are a handful of sizes, for which an array is quicker than a Set.
    const seen: (number | string)[] = [];
    if (!mode.unlisted) {
      yield* walk(this.sizeList, codeValue(mode.code), (size) => {
        const isSmall = size.type === 'discrete' && size.width < 0x8000 && size.height < 0x8000;
        const key = isSmall ? size.width * 0x8000 + size.height : JSON.stringify(size);
        if (!isUsable(size) || seen.includes(key)) return undefined;
        seen.push(key);
        return visit({ code: mode.code, size });
      });
    }
    if (seen.length === 0) yield* visit(mode) ?? [];
  }

  *intervals(mode: Mode, visit: (mode: Mode) => void): Task {
    yield* this.addIntervals(mode, visit) ?? [];
  }

  all(visit: (mode: Mode) => void): Task {
    return this.codes((code) => this.sizes(code, (size) => this.addIntervals(size, visit)));
  }

  /** Intervals belong to one size, so under a range they are unknown. */
  private addIntervals(mode: Mode, visit: (mode: Mode) => void): Task | void {
    return mode.size?.type === 'discrete' ? this.intervalWalk.run(mode, mode.size, visit) : void visit(mode);
  }
}
