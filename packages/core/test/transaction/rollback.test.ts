import { Subscription } from 'rxjs';
import { checkpoint, ready, run } from '../../src/runtime/task';
import { rollBack } from '../../src/transaction/rollback';
import { withUndo } from '../../src/transaction/undo';

function outcomeOf(task, signal = new Subscription()) {
  let outcome;
  run(
    task,
    signal,
    (result) => (outcome = { result }),
    (error) => (outcome = { error }),
  );
  return outcome;
}

it.each([90, 50])('rollBack puts a range back before its value, also if the value (%i) is right', (was) => {
  const control = { value: 50, max: 50 };
  const saved = {
    description: 'exposure',
    node: '/dev/v4l-subdev0',
    restoreRange: () => ready((control.max = 100)),
    holds: () => ready(control.value === was),
    restore: () => ready((control.value = Math.min(was, control.max))),
  };
  expect([outcomeOf(rollBack([saved])), control]).toEqual([{ result: [] }, { value: was, max: 100 }]);
});

describe('withUndo', () => {
  const fail = () => {
    throw new Error('The work failed.');
  };
  const explain = () => new Error('The work changed something.');

  it.each([
    [() => ready(7), { result: 7 }],
    [fail, { error: new Error('The work failed.') }],
  ])('undoes the work, and gives its outcome (%#)', (work, outcome) => {
    const undo = jest.fn(() => ready([]));
    expect(outcomeOf(withUndo({}, { work, undo, explain }))).toEqual(outcome);
    expect(undo).toHaveBeenCalledTimes(1);
  });

  it.each([
    [() => ready(7), 'The work changed something.'],
    [fail, 'The work failed.'],
  ])('fails with what is left changed (%#)', (work, cause) => {
    const { error } = outcomeOf(withUndo({}, { work, undo: () => ready([{ description: 'the gain' }]), explain }));
    expect(error).toMatchObject({ message: expect.stringContaining(cause), leftChanged: ['the gain'] });
  });

  it.each([
    [() => ready(7), 0],
    [() => ready(8), 1],
    [fail, 1],
  ])('undoes all but a result that is to be kept (%#)', (work, undos) => {
    const undo = jest.fn(() => ready([]));
    outcomeOf(withUndo({}, { work, keeps: (result) => result === 7, undo }));
    expect(undo).toHaveBeenCalledTimes(undos);
  });

  it('lists what an inner and an outer undo left changed', () => {
    const leaving = (description, work) => () => withUndo({}, { work, undo: () => ready([{ description }]) });
    const { error } = outcomeOf(leaving('the flip', leaving('the gain', fail))());
    expect(error.leftChanged).toEqual(['the gain', 'the flip']);
  });

  it('finishes the undo after a cancel, and tells the scope what is left changed', () => {
    const [scope, signal] = [{ report: jest.fn() }, new Subscription()];
    const work = () => (signal.unsubscribe(), checkpoint());
    function* undo() {
      yield* checkpoint();
      return [{ description: 'the gain' }];
    }
    outcomeOf(withUndo(scope, { work, undo, explain }), signal);
    expect(scope.report.mock.calls).toEqual([[expect.objectContaining({ leftChanged: ['the gain'] })]]);
  });
});
