// Where a source's frames wait for a buffer. It never holds more than one.
import { isObservable, Observable, Subscription } from 'rxjs';
import type { Scope } from '../runtime/scope';
import { checkpoint, type Task } from '../runtime/task';
import { show } from '../values/arguments';
import { isBytes, readOutputFrame, type OutputFrame, type OutputSource } from './output-frame';

export interface Arrival {
  readonly frame: OutputFrame;
  readonly sequence: number;
}

export function checkSource(source: unknown): void {
  const isIterable =
    typeof source === 'object' && source !== null && (Symbol.iterator in source || Symbol.asyncIterator in source);
  if (isBytes(source)) throw new TypeError('write() takes a stream of frames. For one frame, pass [bytes]');
  if (!isObservable(source) && !isIterable)
    throw new TypeError(`write() takes an Observable or an iterable of frames, not ${show(source)}`);
}

export class Inbox {
  private readonly subscription = new Subscription();
  private iterator: Iterator<unknown> | AsyncIterator<unknown> | undefined;
  /** The source will give its next frame without being asked again. */
  private isAsked = false;
  private waiting: Arrival | undefined;
  private end: { error?: unknown } | undefined;
  private wake: (() => void) | undefined;
  private count = 0;
  private needsKeyframe = false;
  /** The memory that a waiting frame is copied to. */
  private readonly spare: Uint8Array[] = [];

  constructor(
    private readonly scope: Scope,
    private readonly source: OutputSource,
  ) {}

  /**
   * Calls `use` with the next frame while its bytes are valid, and gives the result. Gives `undefined` at the end of the
   * source, and throws its error.
   */
  *take<T>(use: (arrival: Arrival) => T): Task<T | undefined> {
    while (!this.waiting && !this.end) {
      yield* checkpoint();
      if (this.isAsked) yield* this.news();
      else this.ask();
    }
    if (this.end && 'error' in this.end) throw this.end.error;
    const { waiting } = this;
    this.waiting = undefined;
    return waiting && use(waiting);
  }

  close(): void {
    this.subscription.unsubscribe();
    const { iterator } = this;
    this.iterator = undefined;
    if (!iterator || this.end) return;
    try {
      const ended = iterator.return?.();
      // An async generator may be waiting for something that never comes, so its end is not waited for.
      if (ended && 'then' in ended) ended.then(undefined, this.scope.report);
    } catch (error) {
      this.scope.report(error as Error);
    }
  }

  private news(): Task {
    return this.scope.waitWhileOpen((resolve) => {
      this.wake = resolve;
      return () => (this.wake = undefined);
    });
  }

  private ask(): void {
    const { source } = this;
    this.isAsked = true;
    try {
      if (isObservable(source)) this.subscribe(source);
      else this.pull(source);
    } catch (error) {
      this.finish({ error });
    }
  }

  private subscribe(source: Observable<unknown>): void {
    // Linked before subscribing, so that an unsubscribe reaches a source that is still emitting synchronously.
    new Observable((inner) => {
      this.subscription.add(inner);
      source.subscribe(inner);
    }).subscribe({
      next: (value) => this.accept(value),
      error: (error: unknown) => this.finish({ error }),
      complete: () => this.finish({}),
    });
  }

  private pull(source: Iterable<unknown> | AsyncIterable<unknown>): void {
    this.iterator ??= Symbol.asyncIterator in source ? source[Symbol.asyncIterator]() : source[Symbol.iterator]();
    const receive = (result: IteratorResult<unknown>): void => {
      this.isAsked = false;
      if (result.done) this.finish({});
      else this.accept(result.value);
    };
    const next = this.iterator.next();
    if ('then' in next) next.then(receive, (error: unknown) => this.finish({ error }));
    else receive(next);
  }

  private accept(value: unknown): void {
    if (this.subscription.closed) return;
    try {
      const arrival = { frame: readOutputFrame(value), sequence: this.count++ };
      if (this.admits(arrival.frame)) this.waiting = arrival;
      this.notify();
      // It was not taken at once, and a lent or reused frame will soon show something else. An iterator is not asked
      // for more until this frame has been used.
      if (this.waiting === arrival && !this.iterator) this.waiting = { ...arrival, frame: this.copy(arrival.frame) };
    } catch (error) {
      this.close();
      this.finish({ error });
    }
  }

  /** A compressed frame that does not stand alone is useless once any frame since the last keyframe is lost. */
  private admits({ error, keyframe }: OutputFrame): boolean {
    const isLost = Boolean(error) || (keyframe === false && (this.needsKeyframe || this.waiting !== undefined));
    this.needsKeyframe = isLost;
    return !isLost;
  }

  private copy({ planes, format, keyframe, field }: OutputFrame): OutputFrame {
    const copies = planes.map((plane, index) => {
      const last = this.spare[index];
      const spare = last && last.length >= plane.length ? last : new Uint8Array(plane.length);
      this.spare[index] = spare;
      spare.set(plane);
      return spare.subarray(0, plane.length);
    });
    return { planes: copies, format, keyframe, field };
  }

  private finish(end: { error?: unknown }): void {
    this.end ??= end;
    this.notify();
  }

  private notify(): void {
    const { wake } = this;
    this.wake = undefined;
    wake?.();
  }
}
