// A camera's own H.264, in which each frame builds on the ones before.
import type { Frame, Size } from '@rx-v4l2/core';
import { join } from '../bytes';
import { DamageCount } from '../damage';
import { evenSize, outright } from '../geometry/fit';
import { isInPlace, isSameSize, placementOf, turnedSize } from '../geometry/placement';
import type { PictureOptions } from '../picture-options';
import { AccessUnits, isSlice, splitAnnexB, type AccessUnit } from './h264';

export const isH264 = ({ format }: Frame): boolean => format?.code === 'H264';

/** Passes only the frames that can be decoded: after any loss, none until the next keyframe. */
export class KeyframeGate {
  private readonly accessUnits = new AccessUnits();
  private readonly damage = new DamageCount();
  private isOpen = false;
  private sequence?: number;

  /** `hasRoom` is false when the frame must be dropped. The result owns its bytes. */
  pass(frame: Frame, hasRoom: boolean): AccessUnit | undefined {
    // An operator such as `filter` leaves `dropped` as it was, but its gaps show in `sequence`.
    const step = frame.sequence - (this.sequence ?? frame.sequence);
    this.sequence = frame.sequence;
    if (frame.dropped > 0 || step < 0 || step > 1) this.isOpen = false;

    const units = frame.error ? [] : splitAnnexB(join(frame.planes));
    if (units.length === 0) {
      this.isOpen = false;
      this.damage.addDamaged('it was cut short, marked as bad, or holds no H.264', frame.timestamp);
      return undefined;
    }
    this.damage.addPicture();
    const accessUnit = this.accessUnits.read(units, frame.keyframe);
    if (accessUnit?.keyframe) this.isOpen = true;
    if (!hasRoom && units.some(isSlice)) this.isOpen = false;
    return this.isOpen ? accessUnit : undefined;
  }

  checkEnd(): void {
    this.damage.checkEnd();
  }
}

const TURNS = { 0: [], 90: ['transpose=clock'], 180: ['hflip', 'vflip'], 270: ['transpose=cclock'] };

/** Cutting after the scaling would be off centre, because ffmpeg rounds both steps to even numbers. */
function cropToShape({ width, height }: Size): string {
  return `crop='min(iw,ih*${width}/${height})':'min(ih,iw*${height}/${width})':exact=1`;
}

/** How ffmpeg makes the options' changes to a stream that begins with this frame, or `undefined` if they change nothing. */
export function changesTo(frame: Frame, options: PictureOptions): { size: Size; filters: string[] } | undefined {
  const stored = frame.format;
  const placement = placementOf(stored, frame.sensor, options);
  const { crop, rotation, mirror } = placement;
  const fitted = outright(turnedSize(crop, rotation), options);
  if (isInPlace(stored, placement) && isSameSize(stored, fitted)) return undefined;

  const filters: string[] = [];
  if (!isSameSize(stored, crop)) filters.push(`crop=${crop.width}:${crop.height}:${crop.left}:${crop.top}:exact=1`);
  filters.push(...TURNS[rotation]);
  if (mirror) filters.push('hflip');

  const size = evenSize(fitted);
  const box = `${size.width}:${size.height}`;
  const scale = `scale=${box}:out_color_matrix=bt601:out_range=tv:force_divisible_by=2:force_original_aspect_ratio`;
  // A later frame of another shape gets bars, as it does from any other format.
  let fit = fitted.fit ?? 'cover';
  if (fit === 'fill' && options.fit !== 'fill') fit = 'contain';
  if (fit === 'cover') filters.push(cropToShape(size));
  if (fit === 'fill' || fit === 'cover') filters.push(`${scale}=disable`, 'format=yuv420p');
  if (fit === 'contain') filters.push(`${scale}=decrease`, 'format=yuv420p', `pad=${box}:-1:-1`);
  return { size, filters: [...filters, 'setsar=1'] };
}
