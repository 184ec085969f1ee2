import { _checkRecord, camera, OverconstrainedError } from '@rx-v4l2/core';
import type { CameraOptions, CameraRequest, CapturedFrame } from '@rx-v4l2/core';
import { catchError, defer, first, throwError, type Observable } from 'rxjs';
import type { Picture } from './picture';
import { pictureOptionNames } from './picture-options';
import { settled } from './settled';
import { toJpeg, type JpegOptions } from './to-jpeg';

/** The last argument of {@link photo}: the options of `camera` and of {@link toJpeg}. */
export interface PhotoOptions extends CameraOptions, JpegOptions {}

const CAMERA_OPTIONS = [
  'buffers',
  'timeout',
  'newestOnly',
  'lend',
  'reconnect',
  'kernel',
  'offload',
  'onTeardownError',
];
const JPEG_OPTIONS = ['quality', ...pictureOptionNames];

/**
 * Frames for a picture of exactly this size: from a mode at least as large, if the camera has one, so that nothing is
 * enlarged. The command's `capture --fit` shares it.
 *
 * @internal
 */
export function _framesCovering(
  request: CameraRequest & { readonly width: number; readonly height: number },
  options: CameraOptions,
): Observable<CapturedFrame> {
  const atLeast = (side: number): CameraRequest['width'] => ({ ideal: side, min: side });
  return camera({ ...request, width: atLeast(request.width), height: atLeast(request.height) }, options).pipe(
    catchError((error: unknown) =>
      error instanceof OverconstrainedError ? camera(request, options) : throwError(() => error),
    ),
  );
}

/**
 * Takes one photo, as a JPEG file, once the camera has found its exposure, colours and focus. It is `camera`,
 * {@link settled}, {@link toJpeg} and `first`, and takes their options.
 *
 * With no size, the photo is the camera's largest. Given a `width` and a `height` as plain numbers, it is exactly that
 * size, cropped in the centre if need be.
 *
 * @example
 * ```ts
 * import { writeFileSync } from 'node:fs';
 * import { photo } from '@rx-v4l2/picture';
 *
 * photo({ width: 1280, height: 720 }).subscribe(({ data }) => writeFileSync('photo.jpg', data));
 * ```
 */
export function photo(request: CameraRequest = {}, options: PhotoOptions = {}): Observable<Picture> {
  return defer(() => {
    const { width, height } = _checkRecord('request', request);
    const all = _checkRecord('options', options, [...JPEG_OPTIONS, ...CAMERA_OPTIONS]);
    const { quality, crop, rotate, mirror, fit, levels, width: ownWidth, height: ownHeight, ...cameraOptions } = all;
    const isExact = typeof width === 'number' && typeof height === 'number';
    const hasOwnSize = ownWidth !== undefined || ownHeight !== undefined;
    const size = isExact && !hasOwnSize ? { width, height } : { width: ownWidth, height: ownHeight };
    const encode = toJpeg({ quality, crop, rotate, mirror, fit, levels, ...size });
    const hasNoSize = width === undefined && height === undefined;
    const frames = isExact
      ? _framesCovering({ ...request, width, height }, cameraOptions)
      : camera(hasNoSize ? { ...request, width: 'max' } : request, cameraOptions);
    return frames.pipe(settled(), encode, first());
  });
}
