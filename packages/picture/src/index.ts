/**
 * Takes photos, and turns a camera's frames into RGBA, JPEG and PNG, or into input for ffmpeg.
 *
 * @packageDocumentation
 * @module picture
 */
export { DamageCount as _DamageCount } from './damage';
export { ffmpegInput, type FfmpegInput } from './ffmpeg-input';
export { readableFormats } from './formats';
export { _framesCovering, photo, type PhotoOptions } from './photo';
export type { Picture } from './picture';
export type { PictureError } from './picture-error';
export type { PictureOptions } from './picture-options';
export { settled } from './settled';
export type { SizeOptions } from './size-options';
export { toGrey } from './to-grey';
export { toJpeg, type JpegOptions } from './to-jpeg';
export { toPng } from './to-png';
export { toRgb } from './to-rgb';
export { toRgba } from './to-rgba';
export { withoutPadding } from './without-padding';
