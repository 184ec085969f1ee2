import { codeValue, errno } from '@rx-v4l2/ioctl';
import type { CodeInput, Format, FormatRequest } from '@rx-v4l2/ioctl';
import type { Observable } from 'rxjs';
import { checkFamily, checkFormat, type Port } from '../device/port';
import { PORT, type Scoped, type Target } from '../device/target';
import { listCodes, listIntervals, listSizes } from '../enumeration/lists';
import { ModeTree } from '../enumeration/modes';
import { hasKind, kernelError } from '../errors/kernel-error';
import type { Emit } from '../runtime/scope';
import type { Task } from '../runtime/task';
import { guardingTrials } from '../transaction/guard-trials';
import { checkInterval, checkRectangle, checkSize, oneOf, whichOf } from '../values/arguments';
import { isKnown } from '../values/fraction';
import type {
  CodeInfo,
  Fraction,
  FrameInterval,
  FrameSize,
  Mode,
  Rectangle,
  SelectionTarget,
  Size,
  Which,
  WhichOption,
} from '../values/types';

/** The methods that pads and video nodes share. */
export class TargetMethods<P extends Port> implements Target {
  readonly [PORT]: Scoped<P>;

  constructor(scoped: Scoped<P>) {
    this[PORT] = scoped;
  }

  codes(options?: WhichOption): Observable<CodeInfo> {
    return this.list(options, (port, which, emit) => listCodes(port, which, 0, emit));
  }

  frameSizes(code: CodeInput, options?: WhichOption): Observable<FrameSize> {
    return this.list(options, (port, which, emit) => {
      checkFamily(port.type, [code]);
      return listSizes(port, which, codeValue(code), emit);
    });
  }

  frameIntervals(format: Size & { readonly code: CodeInput }, options?: WhichOption): Observable<FrameInterval> {
    return this.list(options, (port, which, emit) => {
      checkFormat(port, format);
      return listIntervals(port, which, { code: codeValue(format.code), ...checkSize('A format', format) }, emit);
    });
  }

  modes(options?: WhichOption): Observable<Mode> {
    return this.list(options, (port, which, emit) => new ModeTree(port, which).all(emit));
  }

  getFormat(options?: WhichOption): Observable<Format> {
    return this.query(options, (port, which) => port.getFormat(which));
  }

  tryFormat(format: FormatRequest): Observable<Format> {
    return this.setFormat(format, { which: 'try' });
  }

  setFormat(format: FormatRequest, options?: WhichOption): Observable<Format> {
    return this.change(options, (port, which) => {
      checkFormat(port, format);
      return guardingTrials(which === 'try' ? [port] : [], port.setFormat(format, which));
    });
  }

  getFrameInterval(options?: WhichOption): Observable<Fraction> {
    return this.query(options, function* (port, which) {
      return requireKnown(port, yield* port.getInterval(which));
    });
  }

  setFrameInterval(interval: Fraction, options?: WhichOption): Observable<Fraction> {
    return this.change(options, function* (port, which) {
      return requireKnown(port, yield* port.setInterval(checkInterval(interval), which));
    });
  }

  getSelection(target: SelectionTarget, options?: WhichOption): Observable<Rectangle> {
    return this.query(options, (port, which) => port.getSelection(target, which));
  }

  setSelection(target: 'crop' | 'compose', rectangle: Rectangle, options?: WhichOption): Observable<Rectangle> {
    return this.change(options, (port, which) =>
      port.setSelection(oneOf('target', target, ['crop', 'compose']), checkRectangle(rectangle), which),
    );
  }

  protected list<T>(
    options: WhichOption | undefined,
    body: (port: P, which: Which, emit: Emit<T>) => Task,
  ): Observable<T> {
    const { scope, open } = this[PORT];
    return scope.observe(function* (emit) {
      const which = whichOf(options);
      yield* body(yield* open(), which, emit);
    });
  }

  protected query<T>(options: WhichOption | undefined, body: (port: P, which: Which) => Task<T>): Observable<T> {
    return this.list(options, function* (port, which, emit) {
      let result: T;
      try {
        result = yield* body(port, which);
      } catch (error) {
        if (hasKind(error, 'invalid-argument')) yield* port.assertExists(error.request, which);
        throw error;
      }
      emit(result);
    });
  }

  /** Waits its turn, so that it cannot land in the middle of a trial, an apply or a teardown. */
  protected change<T>(options: WhichOption | undefined, body: (port: P, which: Which) => Task<T>): Observable<T> {
    return this.query(options, (port, which) => port.handle.scope.turns.take(port.claim, body(port, which)));
  }
}

function requireKnown({ handle, part }: Port, interval: Fraction): Fraction {
  if (isKnown(interval)) return interval;
  throw kernelError(-errno.ENOTTY, { path: handle.path, part, advice: 'The driver does not tell its frame interval.' });
}
