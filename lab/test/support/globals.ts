// Jest's globals on Node's own test runner, so that the shared suites run unchanged in a guest. Jest itself takes
// minutes to start there, and its compiler does not run on a board.
import { after, before, beforeEach, describe as nodeDescribe, it as nodeIt } from 'node:test';
import { format } from 'node:util';
import { expect } from 'expect';

/** Fills in a title's `$name` from an object, and its `%s`, `%i` and `%j` from the values in turn. */
function titleFor(title, values) {
  const count = title.match(/%[sij]/g)?.length ?? 0;
  return format(title, ...values.slice(0, count)).replace(/\$(\w+)/g, (_, key) => values[0][key]);
}

function withEach(declare) {
  // Node passes the body a context, which Jest does not.
  const one = (title, body) => void declare(title, () => body());
  one.each = (rows) => (title, body) => {
    if (rows.length === 0) throw new Error(`There are no cases for "${title}"`);
    for (const row of rows) {
      const values = Array.isArray(row) ? row : [row];
      one(titleFor(title, values), () => body(...values));
    }
  };
  return one;
}

Object.assign(globalThis, {
  describe: withEach(nodeDescribe),
  it: withEach(nodeIt),
  beforeAll: before,
  beforeEach,
  afterAll: after,
  expect,
});
