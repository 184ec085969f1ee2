import type { Task } from './task';

/** Remembers tasks' results, for as long as one search lasts. */
export class Memo<T> {
  private readonly results = new Map<string, T>();

  *get(key: unknown, compute: () => Task<T>): Task<T> {
    const text = JSON.stringify(key);
    if (!this.results.has(text)) this.results.set(text, yield* compute());
    return this.results.get(text) as T;
  }
}
