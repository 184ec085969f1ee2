// Finding out which controls a node has.
import { constants as c, errno, ioctls, type ViewOf } from '@rx-v4l2/ioctl';
import type { Handle } from '../runtime/handle';
import type { Task } from '../runtime/task';
import { show, wholeNumber } from '../values/arguments';
import { suggest } from '../values/suggest';
import { showList } from '../values/text';
import { controlFlags, controlKey, controlType, fromBigInt, type ListedControl } from './control-values';
import { MAX_ENTRIES } from './list';

const { VIDIOC_QUERY_EXT_CTRL: QUERY } = ioctls;
const NEXT = c.V4L2_CTRL_FLAG_NEXT_CTRL | c.V4L2_CTRL_FLAG_NEXT_COMPOUND;
/** What a webcam's driver makes of firmware that refuses a request. */
const REFUSALS: readonly number[] = (['EINVAL', 'EIO', 'EPIPE', 'EACCES', 'ERANGE', 'EBUSY', 'EREMOTE'] as const).map(
  (name) => -errno[name],
);
/** An id's upper half is its class. The standard controls of a class lie within `RUN` ids of its 0x900. */
const [USER_CLASS, CAMERA_CLASS, FIRST_IN_CLASS, RUN] = [0x980000, 0x9a0000, 0x900, 64];

type Answer = ViewOf<typeof QUERY.struct>;

function readControl(from: Answer): ListedControl {
  return {
    id: from.id,
    name: from.name,
    key: controlKey(from.name),
    type: controlType(from.type, from.nr_of_dims),
    min: fromBigInt(from.minimum),
    max: fromBigInt(from.maximum),
    step: fromBigInt(from.step),
    default: fromBigInt(from.default_value),
    flags: controlFlags(from.flags),
  } as ListedControl;
}

/** Gives the answer, or a negative errno. */
function* ask(handle: Handle, id: number): Task<Answer | number> {
  const argument = QUERY.struct.create(handle.abi);
  argument.id = id >>> 0;
  return (yield* handle.attempt(QUERY, argument, { slow: handle.mayBeOnUsb })) || argument;
}

export function* queryControl(handle: Handle, id: number): Task<ListedControl | undefined> {
  const answer = yield* ask(handle, id);
  if (answer === -errno.EINVAL || answer === -errno.ENOTTY) return undefined;
  if (typeof answer === 'number') throw handle.error(answer, QUERY);
  return readControl(answer);
}

/**
 * A failed query does not say which control it was about, and may look just like the end of the list. So the ids that
 * could come next are asked for one by one, which costs a webcam nothing for those that it does not have.
 */
function* stepPast(handle: Handle, last: number, failures: number[]): Task<Answer | undefined> {
  const starts = [last + 1, USER_CLASS + FIRST_IN_CLASS, CAMERA_CLASS + FIRST_IN_CLASS];
  let id = last + 1;
  for (const start of starts.sort((a, b) => a - b).filter((one) => one > last)) {
    for (id = Math.max(id, start); id < start + RUN; id++) {
      const answer = yield* ask(handle, id);
      if (typeof answer !== 'number') return answer;
      if (!REFUSALS.includes(answer)) throw handle.error(answer, QUERY);
      if (answer !== -errno.EINVAL) failures.push(id);
    }
    // A driver's own controls, and other classes, lie between the runs.
    const answer = yield* ask(handle, (id - 1) | NEXT);
    if (typeof answer !== 'number') return answer;
    if (!REFUSALS.includes(answer)) throw handle.error(answer, QUERY);
  }
  return undefined;
}

/**
 * Visits each control until `visit` gives true. Gives the ids of those that the driver would not describe, unless
 * `needsAll` makes that an error.
 */
export function* walkControls(
  handle: Handle,
  visit: (control: ListedControl) => unknown,
  needsAll = false,
): Task<number[]> {
  const failures: number[] = [];
  for (let count = 0, last = 0; ; count++) {
    let answer: Answer | number | undefined = yield* ask(handle, last | NEXT);
    if (answer === -errno.ENOTTY && count === 0) break;
    if (answer === -errno.EINVAL && !handle.mayBeOnUsb) break;
    if (typeof answer === 'number' && (needsAll || !REFUSALS.includes(answer))) throw handle.error(answer, QUERY);
    if (typeof answer === 'number') {
      const failure = answer;
      answer = yield* stepPast(handle, last, failures);
      // If no query at all succeeds, the fault is not one control's.
      if (!answer && count === 0 && failure !== -errno.EINVAL) throw handle.error(failure, QUERY);
      if (!answer) break;
    }
    if (answer.id <= last || count === MAX_ENTRIES) {
      const advice = 'The driver lists its controls in a circle, or without end. Report that to its authors.';
      throw handle.error(-errno.EOVERFLOW, QUERY, { kind: 'driver-fault', advice });
    }
    last = answer.id;
    if (answer.type !== c.V4L2_CTRL_TYPE_CTRL_CLASS && visit(readControl(answer)) === true) break;
  }
  return failures;
}

export function* allControls(handle: Handle, needsAll = false): Task<ListedControl[]> {
  const all: ListedControl[] = [];
  yield* walkControls(handle, (control) => void all.push(control), needsAll);
  return all;
}

/** The ids of the keys met so far. A control's range and flags can change, but not its name. */
const knownIds = new WeakMap<Handle, Map<string, number>>();

function noSuchControl(handle: Handle, wanted: number | string, keys: string[], failures: number[]): Error {
  const likely = typeof wanted === 'string' ? suggest(controlKey(wanted), keys) : [];
  const sentences = [
    `There is no control ${show(wanted)}.`,
    likely.length > 0 && `Did you mean ${likely.join(' or ')}?`,
    (likely.length === 0 || keys.length <= 8) && `This device has: ${showList(keys, 8)}.`,
    failures.length > 0 &&
      `It may be one that the device refuses to describe: ${showList(
        failures.map((id) => `0x${id.toString(16)}`),
        4,
      )}.`,
  ];
  return handle.error(-errno.EINVAL, QUERY, { advice: sentences.filter(Boolean).join(' ') });
}

/** Finds a control by its id, name or key. */
export function* findControl(handle: Handle, wanted: number | string): Task<ListedControl> {
  const ids = knownIds.get(handle) ?? new Map<string, number>();
  knownIds.set(handle, ids);
  const key = typeof wanted === 'string' ? controlKey(wanted) : undefined;
  const id = key === undefined ? wholeNumber("A control's id", wanted, 0, 0x0fffffff) : ids.get(key);
  let found = id === undefined ? undefined : yield* queryControl(handle, id);
  if (found) return found;
  const keys: string[] = [];
  const failures = yield* walkControls(handle, (control) => {
    keys.push(control.key);
    if (!ids.has(control.key)) ids.set(control.key, control.id);
    if (control.key === key) found = control;
    return found !== undefined;
  });
  if (found) return found;
  throw noSuchControl(handle, wanted, keys, failures);
}

export interface PlacedControl {
  readonly handle: Handle;
  readonly control: ListedControl;
}

/** The controls of some nodes. Many video nodes repeat their sensor's, so only the first with each key counts. */
export function* controlsAmong(handles: readonly Handle[]): Task<PlacedControl[]> {
  const found: PlacedControl[] = [];
  for (const handle of handles) {
    const earlier = new Set(found.map(({ control }) => control.key));
    for (const control of yield* allControls(handle)) if (!earlier.has(control.key)) found.push({ handle, control });
  }
  return found;
}

export function* findControlAmong(handles: readonly Handle[], wanted: number | string): Task<PlacedControl> {
  const [first] = handles;
  if (!first) throw new RangeError(`There is no control ${show(wanted)}. This camera has no node that could have one.`);
  if (handles.length === 1) return { handle: first, control: yield* findControl(first, wanted) };
  const all = yield* controlsAmong(handles);
  const key = typeof wanted === 'string' ? controlKey(wanted) : undefined;
  const found = all.find(({ control }) => control.key === key || control.id === wanted);
  if (found) return found;
  throw noSuchControl(
    first,
    wanted,
    all.map(({ control }) => control.key),
    [],
  );
}
