// What the signal at an input means for the search of its modes.
import type { Port } from '../device/port';
import { ifAccepted } from '../runtime/optional';
import type { Pull, Task } from '../runtime/task';
import type { Reception } from '../transaction/follow-signal';
import { frameOfStandard, isOneField } from '../values/tv-standard';
import type { Proposal } from './candidate';
import type { Feed } from './feed';
import type { Goal } from './rank';
import { searchModes } from './search';

/**
 * The modes of an input, best first, where a tie goes to the size of its signal. For a camera or a plan, the fields of
 * analogue video are woven. `negotiate` keeps the field order that is set.
 */
export function* searchReceived(port: Port, goal: Goal, reception: Reception, feed?: Feed): Task<Pull<Proposal>> {
  const { signal, standard } = reception;
  if (signal) return searchModes(port, goal, { size: signal });
  if (!standard || feed) return searchModes(port, goal, feed);
  const { width, height } = frameOfStandard(standard);
  const field = (yield* ifAccepted(port.getFormat('active')))?.field ?? 'any';
  const weaves = Boolean(goal.wantsPicture ?? goal.avoidsPoorDefaults) && !field.startsWith('interlaced');
  const next = searchModes(port, goal, { size: { width, height: isOneField(field) && !weaves ? height / 2 : height } });
  if (!weaves) return next;
  return function* () {
    const candidate = yield* next();
    return candidate && { ...candidate, field: 'interlaced' };
  };
}
