/**
 * Takes photos, and turns a camera's frames into pixels, JPEG, PNG and video.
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
export { saveVideo } from './save-video';
export { settled } from './settled';
export type { SizeOptions } from './size-options';
export { toGrey } from './to-grey';
export { toJpeg, type JpegOptions } from './to-jpeg';
export { toPng } from './to-png';
export { toRgb } from './to-rgb';
export { toRgba } from './to-rgba';
export { toVideo, type VideoChunk, type VideoStreamOptions } from './to-video';
export type { VideoProgress } from './video/recording';
export type { VideoOptions } from './video/video-options';
export {
  toVirtualCamera,
  type VirtualCameraFrame,
  type VirtualCameraOptions,
} from './virtual-camera/to-virtual-camera';
export { withoutPadding } from './without-padding';
