/** An error from this package that is about the frames or the machine, and not about how a function was called. */
export interface PictureError extends Error {
  /**
   * - `damaged`: the camera sends nothing but damaged frames.
   * - `unreadable-format`: frames in this format cannot be made into pictures. It is a `RangeError`.
   * - `missing-library`: the package sharp did not load.
   */
  readonly kind: 'damaged' | 'unreadable-format' | 'missing-library';
}

export const pictureError = (kind: PictureError['kind'], error: Error): PictureError => Object.assign(error, { kind });
