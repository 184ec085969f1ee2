// The planner on snapshots of the lab's boards. The lab holds each snapshot to its board.
import { applyPlan, checkPipeline, planPipeline } from '@rx-v4l2/core';
import { loadDevices } from '@rx-v4l2/testing';
import { abilities } from '../../../../test-support/boards/abilities';
import { expectAsNamed, expectMet, named, randomRequests } from '../../../../test-support/boards/requests';
import { requestFor, requestOf, rowsOf, trueReason } from '../../../../test-support/boards/requests';
import { errorOf, one } from '../../../../test-support/observe';
import { rig } from '../../../../test-support/rigs';

const boardRig = (name) => rig(loadDevices(`packages/testing/test/fixtures/boards/${name}.snapshot.json`)[0]);
const setUp = (board, request) => board.media((media) => planPipeline(media, request).pipe(applyPlan(media)));

function expectSetUp(board, request) {
  board.kernel.calls.length = 0;
  const plan = one(setUp(board, request));
  const ioctls = board.kernel.calls.filter(({ name }) => name.includes('IOC')).length;
  expect(ioctls > 600 ? `${ioctls} ioctls for ${JSON.stringify(request)}` : undefined).toBeUndefined();
  expectMet(request, plan.result);
  const findings = one(board.media((media) => checkPipeline(media, { to: request.to })));
  expect(findings.filter(({ severity, fields }) => severity === 'error' || fields.includes('code'))).toEqual([]);
  return plan;
}

describe.each(Object.keys(abilities))('%s', (name) => {
  it.each(named[name])('meets or refuses $constraints at $to', (example) => {
    const board = boardRig(name);
    if (example.refusal) expect(errorOf(setUp(board, requestOf(example))).message).toMatch(example.refusal);
    else expectAsNamed(example, expectSetUp(board, requestOf(example)));
    expect(board.kernel.descriptors).toBe(0);
  });

  it('meets 60 random requests in a row, or gives the true reason and offers that work', () => {
    const board = boardRig(name);
    let refused = 0;
    for (const request of randomRequests(name, 60, 7)) {
      const reason = trueReason(rowsOf(name, false), request);
      if (reason === undefined) expectSetUp(board, request);
      else {
        const { constraint, nearest } = errorOf(setUp(board, request));
        expect({ request, constraint }).toEqual({ request, constraint: reason });
        for (const offer of nearest.slice(0, 3)) expectSetUp(board, requestFor(request, offer));
        refused++;
      }
    }
    expect(Math.min(refused, 60 - refused)).toBeGreaterThan(3);
  });
});
