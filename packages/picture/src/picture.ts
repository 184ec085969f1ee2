/** What `toRgba`, `toJpeg` and their like emit. It owns its bytes, so it can be kept for any time, and drawn on. */
export interface Picture {
  /** A whole JPEG or PNG file, or pixels line after line: four bytes each for RGBA, three for RGB, and one for grey. */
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
