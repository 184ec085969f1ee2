import type { Code, Format } from '@rx-v4l2/ioctl';
import { collect } from '../../device/list';
import type { Port } from '../../device/port';
import { offerFormat } from '../../negotiation/proposal';
import { ifAccepted } from '../../runtime/optional';
import type { Task } from '../../runtime/task';
import { pictureOf } from '../../values/agreement';
import type { Which } from '../../values/types';

/** What the driver makes of a format, or `undefined` if it refuses outright or has no formats here. */
export function tryFormat(port: Port, format: Format): Task<Format | undefined> {
  return ifAccepted(offerFormat(port, pictureOf(format), 'try'));
}

export function* listedCodes(port: Port, which: Which = 'try'): Task<Code[]> {
  return [...new Set((yield* collect(port.codes(which, true), 0)).map(({ code }) => code))];
}
