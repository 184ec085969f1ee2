// A digital video receiver, such as an HDMI input, has two sets of timings. A *query* measures the signal on the cable.
// *Get* and *set* concern the timings that it captures with, and the driver never changes those to follow the signal.
import { errno, ioctls, type ViewOf } from '@rx-v4l2/ioctl';
import type { Handle } from '../runtime/handle';
import type { Task } from '../runtime/task';
import { flag, record, wholeNumber } from '../values/arguments';
import type { Blanking, DvTimings } from '../values/dv-timings';
import { readFraction } from './port';

const { VIDIOC_QUERY_DV_TIMINGS: QUERY, VIDIOC_G_DV_TIMINGS: GET, VIDIOC_S_DV_TIMINGS: SET } = ioctls;

type Raw = ViewOf<typeof GET.struct>['bt'];

/** Each kind of blanking, and the prefix of its members in the struct. */
const GAPS = [
  ['horizontal', 'h'],
  ['vertical', 'v'],
  ['secondField', 'il_v'],
] as const;

const missingSignal = new Map([
  [-errno.ENOLINK, 'There is no signal. Check the cable and the source, and that the receiver has been given an EDID.'],
  [-errno.ENOLCK, 'There is no signal that the receiver can lock on to. It may be changing mode; try again shortly.'],
  [
    -errno.ERANGE,
    'There is no signal that the receiver can take: its mode is out of range. Choose another at the source.',
  ],
]);

function read(from: Raw): DvTimings {
  const gap = (prefix: (typeof GAPS)[number][1]): Blanking => ({
    frontPorch: from[`${prefix}frontporch`],
    sync: from[`${prefix}sync`],
    backPorch: from[`${prefix}backporch`],
  });
  return {
    width: from.width,
    height: from.height,
    interlaced: from.interlaced !== 0,
    pixelClock: Number(from.pixelclock),
    horizontal: gap('h'),
    vertical: gap('v'),
    secondField: gap('il_v'),
    polarities: from.polarities,
    standards: from.standards,
    flags: from.flags,
    pictureAspect: readFraction(from.picture_aspect),
    cea861Vic: from.cea861_vic,
    hdmiVic: from.hdmi_vic,
  };
}

function write(to: Raw, timings: DvTimings): void {
  record('DV timings', timings);
  for (const key of ['width', 'height', 'polarities', 'standards', 'flags'] as const)
    to[key] = wholeNumber(key, timings[key]);
  to.interlaced = Number(flag('interlaced', timings.interlaced));
  to.pixelclock = BigInt(wholeNumber('pixelClock', timings.pixelClock, 0, Number.MAX_SAFE_INTEGER));
  for (const [name, prefix] of GAPS) {
    const { frontPorch, sync, backPorch } = record(name, timings[name]);
    to[`${prefix}frontporch`] = wholeNumber(`${name}.frontPorch`, frontPorch);
    to[`${prefix}sync`] = wholeNumber(`${name}.sync`, sync);
    to[`${prefix}backporch`] = wholeNumber(`${name}.backPorch`, backPorch);
  }
  Object.assign(to.picture_aspect, readFraction(record('pictureAspect', timings.pictureAspect)));
  to.cea861_vic = wholeNumber('cea861Vic', timings.cea861Vic, 0, 255);
  to.hdmi_vic = wholeNumber('hdmiVic', timings.hdmiVic, 0, 255);
}

function* exchange(handle: Handle, ioctl: typeof GET, timings?: DvTimings): Task<DvTimings> {
  const argument = ioctl.struct.create(handle.abi);
  if (ioctl === SET) write(argument.bt, timings as DvTimings);
  const result = yield* handle.attempt(ioctl, argument, { slow: ioctl !== GET });
  if (result === 0) return read(argument.bt);
  const absence = ioctl === QUERY && missingSignal.get(result);
  if (absence) throw handle.error(result, ioctl, { kind: 'no-signal', advice: absence });
  const isOtherInput = result === -errno.ENODATA;
  const advice = 'The selected input is not a digital video input.';
  throw handle.error(result, ioctl, isOtherInput ? { kind: 'unsupported', advice } : {});
}

export const queryTimings = (handle: Handle): Task<DvTimings> => exchange(handle, QUERY);

export const getTimings = (handle: Handle): Task<DvTimings> => exchange(handle, GET);

/** Sets the timings to capture with. The driver then resets the format and the rectangles to suit them. */
export const setTimings = (handle: Handle, timings: DvTimings): Task<DvTimings> => exchange(handle, SET, timings);
