// The ways in which a driver's TRY calls can mean nothing.
import type { Format, Rectangle } from '@rx-v4l2/core';
import { refuse } from './driver';
import { wholeFormat, type Offers } from './offers';

export const EMPTY_FORMAT: Format = wholeFormat({ code: 0, width: 0, height: 0, field: 'any' });
export const EMPTY_RECTANGLE: Rectangle = { left: 0, top: 0, width: 0, height: 0 };

interface Answers<T> {
  /** Absent if the value is only being read. */
  readonly request?: T;
  readonly empty: T;
  active(): T;
}

/** What an endpoint's quirk makes of a trial, or `undefined` if it leaves the trial alone. */
export function brokenTrial<T>(offers: Offers, answers: Answers<T>): T | undefined {
  if (offers.has('trials-fail')) refuse('EINVAL');
  if (offers.has('trials-give-zeros')) return answers.empty;
  if (offers.has('trials-give-active')) return answers.active();
  return offers.has('trials-echo') ? answers.request : undefined;
}
