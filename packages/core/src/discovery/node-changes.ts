import { kernelError } from '../errors/kernel-error';
import type { Scope } from '../runtime/scope';
import type { Task } from '../runtime/task';

/** Runs `look` now, and again whenever a node may have come, gone or changed its permissions, until it gives a result. */
export function* lookAtEachChange<T>(scope: Scope, look: () => Task<T | void>): Task<T> {
  const news: { isDue: boolean; wake?: () => void } = { isDue: true };
  const stop = scope.kernel.watch(() => {
    const { wake } = news;
    Object.assign(news, { isDue: true, wake: undefined });
    wake?.();
  });
  if (typeof stop === 'number') throw kernelError(stop, { path: '/dev', syscall: 'watch' });
  try {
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
  }
}
