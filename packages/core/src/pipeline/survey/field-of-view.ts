// What part of a sensor a picture shows.
import type { Port } from '../../device/port';
import { ifAccepted } from '../../runtime/optional';
import type { Task } from '../../runtime/task';
import { sameSize, wholeOf } from '../../values/agreement';
import type { Rectangle, Size } from '../../values/types';
import type { BlockSetting } from './abilities';

/**
 * The part of a sensor that a picture shows, in the sensor's own pixels. A small mode or a crop may use only the middle
 * of the sensor, which looks like zooming in.
 */
export interface FieldOfView {
  /** What the picture shows. */
  readonly shown: Rectangle;
  /** All that the sensor can show. */
  readonly sensor: Rectangle;
}

/** A picture on its way down a path. */
export interface View {
  /** What is left of the source's picture, in its pixels. */
  readonly part: Rectangle;
  /** The size that this part now has. */
  readonly size: Size;
  /** No block has changed the size in a way that its rectangles do not explain. */
  readonly isKnown: boolean;
}

export const wholeView = (size: Size): View => ({ part: wholeOf(size), size, isKnown: true });

/** Where `inner`, given in the pixels of a picture of `size`, lies within `outer`, which that picture shows. */
function within(outer: Rectangle, size: Size, inner: Rectangle): Rectangle {
  const [across, down] = [outer.width / size.width, outer.height / size.height];
  return {
    left: outer.left + inner.left * across,
    top: outer.top + inner.top * down,
    width: inner.width * across,
    height: inner.height * down,
  };
}

export const cropView = (view: View, crop: Rectangle | undefined): View =>
  crop ? { ...view, part: within(view.part, view.size, crop), size: crop } : view;

export const scaleView = (view: View, size: Size | undefined): View => (size ? { ...view, size } : view);

/** `scales` says whether a source pad's size that differs from what reaches it is known to be scaling. */
export function viewAfter(view: View, { rectangles, source }: BlockSetting, scales: boolean): View {
  const composed = scaleView(cropView(view, rectangles['sink-crop']), rectangles.compose);
  const { part, size, isKnown } = cropView(composed, rectangles['source-crop']);
  return { part, size: source ?? size, isKnown: isKnown && (scales || sameSize(source ?? size, size)) };
}

export function* sensorArea(port: Port): Task<Rectangle | undefined> {
  // The bounds can take in pixels that are masked or have no lens over them.
  const area = yield* ifAccepted(port.getSelection('crop-default', 'active'));
  return area ?? (yield* ifAccepted(port.getSelection('crop-bounds', 'active')));
}

/** `crop` is the part of the sensor that its mode, of `size`, reads out. */
export function fieldOfView(sensor: Rectangle, crop: Rectangle, size: Size, view: View): FieldOfView | undefined {
  if (!view.isKnown || crop.width * crop.height * size.width * size.height === 0) return undefined;
  const { left, top, width, height } = within(crop, size, view.part);
  const shown = { left: Math.round(left), top: Math.round(top), width: Math.round(width), height: Math.round(height) };
  return { shown, sensor };
}
