import type { Frame } from '@rx-v4l2/core';
import { traitsOf } from '@rx-v4l2/ioctl';
import { DamagedFrame } from '../damage';
import type { PictureError } from '../picture-error';
import { lookOf, type Look } from './look';

/** A webcam holds each exposure for a few frames while it searches, so this many in a row must look alike. */
const FRAMES_ALIKE = 6;
/** Their colours may differ by this share, plus a level for rounding. */
const COLOUR_SHARE = 0.015;
/** Their detail may differ by this share, plus a little for noise. */
const DETAIL_SHARE = 0.1;

function areAlike(values: readonly number[], share: number, extra: number): boolean {
  const most = Math.max(...values);
  return most - Math.min(...values) <= share * most + extra;
}

/** A camera's JPEG can be saved without sharp, so its lack must not end the stream here. The wait just runs out. */
function notSteady(failure: unknown): false {
  if (failure instanceof DamagedFrame || (failure as Partial<PictureError>).kind === 'missing-library') return false;
  throw failure;
}

/** Watches the frames of one stream, in order, for one that is steady. */
export class Steadiness {
  private looks: Look[] = [];

  isSteady(frame: Frame): boolean | Promise<boolean> {
    const { sensor, format, error } = frame;
    if (error || !traitsOf(format.code).layout) return false;
    if (sensor && !sensor.settled) {
      this.looks = [];
      return false;
    }
    // Where `camera()` does all the adjusting, its word is enough, but for a blank picture.
    const isAllAutomatic = sensor?.development && !Object.values(sensor.notAutomatic).includes('by-sensor');
    const needed = isAllAutomatic ? 1 : FRAMES_ALIKE;
    try {
      const look = lookOf(frame);
      return 'then' in look ? look.then((one) => this.add(one, needed), notSteady) : this.add(look, needed);
    } catch (failure) {
      return notSteady(failure);
    }
  }

  private add(look: Look, needed: number): boolean {
    this.looks = look.isBlank ? [] : [...this.looks, look].slice(-needed);
    const { looks } = this;
    if (looks.length < needed) return false;
    const colours = [0, 1, 2].map((index) => looks.map(({ colour }) => colour[index] ?? 0));
    const details = looks.map(({ detail }) => detail);
    return colours.every((values) => areAlike(values, COLOUR_SHARE, 1)) && areAlike(details, DETAIL_SHARE, 0.2);
  }
}
