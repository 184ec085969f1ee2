/** An error from this package that is about the frames or the machine, and not about how a function was called. */
export interface PictureError extends Error {
  /**
   * - `damaged`: the camera sends nothing but damaged frames.
   * - `unreadable-format`: frames in this format cannot be made into pictures. It is a `RangeError`.
   * - `missing-library`: the package sharp did not load.
   * - `missing-ffmpeg`: ffmpeg was not found, or could not be started.
   * - `ffmpeg-failed`: ffmpeg died or hung. The message has what it said.
   * - `disk-full`: there is no room for more of a recording.
   * - `unwritable-file`: a recording cannot be written for another reason, which `cause` has.
   * - `no-frames`: the stream ended before there was anything to record.
   */
  readonly kind:
    | 'damaged'
    | 'unreadable-format'
    | 'missing-library'
    | 'missing-ffmpeg'
    | 'ffmpeg-failed'
    | 'disk-full'
    | 'unwritable-file'
    | 'no-frames';
}

export const pictureError = (kind: PictureError['kind'], error: Error): PictureError => Object.assign(error, { kind });
