import { lastValueFrom, toArray } from 'rxjs';
import { TestScheduler } from 'rxjs/testing';

/** All that an Observable emits. A fake with no latency answers at once, so anything else is a failure. */
export function now(source) {
  const values = [];
  let end;
  source.subscribe({
    next: (value) => values.push(value),
    error: (error) => (end = { error }),
    complete: () => (end = {}),
  });
  if (!end) throw new Error('It did not end synchronously');
  if ('error' in end) throw end.error;
  return values;
}

export function one(source) {
  const values = now(source);
  expect(values).toHaveLength(1);
  return values[0];
}

export function thrown(action) {
  let result;
  try {
    result = action();
  } catch (error) {
    return error;
  }
  throw new Error(`Expected an error, and got ${JSON.stringify(result)}`);
}

export const errorOf = (source) => thrown(() => now(source));

export const all = (source) => lastValueFrom(source.pipe(toArray()));

export const last = (source) => lastValueFrom(source);

export const failure = (source) =>
  all(source).then(
    (values) => Promise.reject(new Error(`Expected an error, and got ${JSON.stringify(values)}`)),
    (error) => error,
  );

export const marbles = (test) => () => {
  new TestScheduler((actual, expected) => expect(actual).toEqual(expected)).run(test);
};

export const like = (value) => expect.objectContaining(value);

export const exactly = (width, height) => ({ width: { exact: width }, height: { exact: height } });

export const span = (min, max, step) => ({
  type: 'stepwise',
  minWidth: min,
  maxWidth: max,
  stepWidth: step,
  minHeight: min,
  maxHeight: max,
  stepHeight: step,
});

export const per = (denominator, numerator = 1) => ({ numerator, denominator });
