import { kernelError } from '../errors/kernel-error';
import type { Scope } from '../runtime/scope';
import type { Task } from '../runtime/task';

/**
 * Runs `look` now, and again whenever a node may have come, gone or changed its permissions, until it gives a result.
 * With `againAfterMs`, it also looks that long after the latest change, for what follows a change unannounced.
 */
export function* lookAtEachChange<T>(scope: Scope, look: () => Task<T | void>, againAfterMs?: number): Task<T> {
  const news: { isDue: boolean; wake?: () => void } = { isDue: true };
  let stopTimer: (() => void) | undefined;
  function announce(): void {
    const { wake } = news;
    Object.assign(news, { isDue: true, wake: undefined });
    wake?.();
  }
  function startTimer(): void {
    stopTimer?.();
    if (againAfterMs !== undefined) stopTimer = scope.after(againAfterMs, announce);
  }
  const stop = scope.kernel.watch(() => {
    startTimer();
    announce();
  });
  if (typeof stop === 'number') throw kernelError(stop, { path: '/dev', syscall: 'watch' });
  try {
    startTimer();
    for (;;) {
      if (!news.isDue) {
        yield* scope.waitWhileOpen((resolve) => {
          news.wake = resolve;
          return () => delete news.wake;
        });
      }
      news.isDue = false;
      const result = yield* look();
      if (result !== undefined) return result;
    }
  } finally {
    stop();
    stopTimer?.();
  }
}
