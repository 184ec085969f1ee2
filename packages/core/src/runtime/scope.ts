import { linuxKernel, type Kernel } from '@rx-v4l2/ioctl';
import { asyncScheduler, Observable, Subscription, type Subscriber } from 'rxjs';
import { oneOf, record } from '../values/arguments';
import { printable } from '../values/text';
import type { ScopeOptions } from './options';
import { CANCELLED, run, wait, type Task, type Wait } from './task';
import { turnsOf, type Turns } from './turns';

/** Sends a value to the subscriber. If the subscriber has unsubscribed by then, this throws, to cancel the task. */
export type Emit<T> = (value: T) => void;

/** What lies behind one subscription to `withVideoNode` and the like: the open nodes, and the tasks that use them. */
export class Scope {
  readonly kernel: Kernel;
  readonly turns: Turns;
  readonly offloadsAll: boolean;
  readonly report: (error: Error) => void;
  /** What is open, and must be closed at the end. */
  readonly resources = new Set<{ close(): Task }>();
  private readonly lifetime = new Subscription();
  private readonly observables = new WeakSet<Observable<unknown>>();
  private running = 0;
  /** The user's function was async and returned an Observable. `endedError` has advice for that common mistake. */
  gaveNestedStream = false;
  private whenIdle: (() => void) | undefined;

  constructor(
    private readonly path: string,
    options: ScopeOptions = {},
  ) {
    record('options', options, ['kernel', 'offload', 'onTeardownError']);
    this.kernel = options.kernel ?? linuxKernel;
    if (typeof this.kernel.ioctl !== 'function') throw new TypeError('options.kernel must be a Kernel');
    this.turns = turnsOf(this.kernel);
    this.offloadsAll = oneOf('offload', options.offload ?? 'slow', ['slow', 'all']) === 'all';
    this.report = options.onTeardownError ?? ((error) => process.emitWarning(error));
  }

  /** A cold Observable that runs a task for each subscriber. The scope stays open until the task has cleaned up. */
  observe<T>(body: (emit: Emit<T>, subscriber: Subscriber<T>) => Task): Observable<T> {
    const observable = new Observable<T>((subscriber) => {
      if (this.lifetime.closed) throw this.endedError();
      const task = body((value) => {
        subscriber.next(value);
        if (subscriber.closed) throw CANCELLED;
      }, subscriber);
      const finish = (notify: () => void): void => {
        notify();
        if (--this.running === 0) this.whenIdle?.();
      };
      this.running++;
      run(
        task,
        subscriber,
        () => finish(() => subscriber.complete()),
        (error) => finish(() => error !== CANCELLED && !subscriber.closed && subscriber.error(error)),
      );
    });
    this.observables.add(observable);
    return observable;
  }

  /** Whether a value is one of this scope's Observables, or is piped from one. */
  owns(value: unknown): boolean {
    for (let link = value; link instanceof Observable; link = link.source) if (this.observables.has(link)) return true;
    return false;
  }

  /** Starts a timer, on the kernel's own clock if it has one. Gives a function that cancels it. */
  after(milliseconds: number, listener: () => void): () => void {
    if (this.kernel.timer) return this.kernel.timer(milliseconds, listener);
    const action = asyncScheduler.schedule(listener, milliseconds);
    return () => action.unsubscribe();
  }

  /** An Observable of one task's result. */
  once<T>(body: () => Task<T>): Observable<T> {
    return this.observe(function* (emit) {
      emit(yield* body());
    });
  }

  /**
   * Waits for something that may never happen, such as an event. The wait fails when the scope ends, because the scope
   * closes its nodes only after every task has finished, and would otherwise keep them open for ever.
   */
  waitWhileOpen<T = void>(what: (resolve: (value: T) => void) => () => void): Task<T> {
    const guarded: Wait<T> = (resolve, reject) => {
      if (this.lifetime.closed) return reject(this.endedError());
      const onEnd = (): void => {
        giveUp();
        reject(this.endedError());
      };
      this.lifetime.add(onEnd);
      const giveUp = what((value) => {
        this.lifetime.remove(onEnd);
        resolve(value);
      });
      return () => {
        this.lifetime.remove(onEnd);
        giveUp();
      };
    };
    return wait(guarded);
  }

  get hasEnded(): boolean {
    return this.lifetime.closed;
  }

  /** Gives the way to stop listening. */
  onEnd(listener: () => void): () => void {
    this.lifetime.add(listener);
    return () => this.lifetime.remove(listener);
  }

  /** Takes no more work, lets what has begun finish, and closes everything. */
  end(done: () => void): void {
    this.lifetime.unsubscribe();
    this.whenIdle = () => {
      this.whenIdle = undefined;
      run(this.closeAll(), new Subscription(), done, done);
    };
    if (this.running === 0) this.whenIdle();
  }

  private *closeAll(): Task {
    for (const resource of this.resources) yield* resource.close();
  }

  endedError(): Error {
    const advice = this.gaveNestedStream
      ? 'The function that you gave the scope is async and returned an Observable, but a scope ends when its Promise ' +
        'does. Drop async, and return from(setUp()).pipe(switchMap(() => stream)).'
      : 'Return the Observable from the function that you gave the scope, or await it there.';
    return new Error(`${printable(this.path)} was used after its scope ended. ${advice}`);
  }
}
