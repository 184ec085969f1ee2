/** What `toRgba`, `toJpeg` and `toPng` emit. It owns its bytes, so it can be kept for any time. */
export interface Picture {
  /** A whole JPEG or PNG file, or four bytes for each pixel: red, green, blue and 255, line after line. */
  readonly data: ReturnType<Uint8Array['slice']>;
  /** In pixels. */
  readonly width: number;
  /** In pixels. */
  readonly height: number;
  /** The number of the frame that it was made from. */
  readonly sequence: number;
  /** When that frame was captured, in milliseconds. */
  readonly timestamp: number;
}

export type Pixels = Pick<Picture, 'data' | 'width' | 'height'>;
