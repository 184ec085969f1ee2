import { Subscription } from 'rxjs';
import { checkpoint, ready, run } from '../../src/runtime/task';
import { rollBack } from '../../src/transaction/rollback';
import { runThenUndo } from '../../src/transaction/run-then-undo';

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

describe('runThenUndo', () => {
  const fail = () => {
    throw new Error('The work failed.');
  };
  const explain = () => new Error('The work changed something.');

  it.each([
    [() => ready(7), { result: 7 }],
    [fail, { error: new Error('The work failed.') }],
  ])('undoes the work, and gives its outcome (%#)', (work, outcome) => {
    const undo = jest.fn(() => ready([]));
    expect(outcomeOf(runThenUndo({}, { work, undo, explain }))).toEqual(outcome);
    expect(undo).toHaveBeenCalledTimes(1);
  });

  it.each([
    [() => ready(7), 'The work changed something.'],
    [fail, 'The work failed.'],
  ])('fails with what is left changed (%#)', (work, cause) => {
    const { error } = outcomeOf(runThenUndo({}, { work, undo: () => ready(['the gain']), explain }));
    expect(error).toMatchObject({ message: expect.stringContaining(cause), leftChanged: ['the gain'] });
  });

  it('finishes the undo after a cancel, and tells the scope what is left changed', () => {
    const [scope, signal] = [{ report: jest.fn() }, new Subscription()];
    const work = () => (signal.unsubscribe(), checkpoint());
    function* undo() {
      yield* checkpoint();
      return ['the gain'];
    }
    outcomeOf(runThenUndo(scope, { work, undo, explain }), signal);
    expect(scope.report.mock.calls).toEqual([[expect.objectContaining({ leftChanged: ['the gain'] })]]);
  });
});
