import { constants } from '../generated/constants';
import type { ViewOf } from '../layout/struct';
import type { busFormat } from '../structs/subdev';
import type { format as nodeFormat } from '../structs/video';
import { busCodeNames, codeValue, pixelFormatNames, type Code, type CodeInput } from './codes';
import { names, type NameOf } from './names';

/** How one plane of a frame lies in memory. */
export interface PlaneFormat {
  /** From the start of one line to the next; 0 for compressed formats. */
  readonly bytesPerLine: number;
  /** The most bytes that the plane can take. */
  readonly sizeImage: number;
}

/** A driver's format, on a pad or a video node. */
export interface Format {
  /** A bus code on a pad; a pixel format on a node. */
  readonly code: Code;
  /** In pixels. */
  readonly width: number;
  /** In pixels. */
  readonly height: number;
  /** `'none'` is progressive. */
  readonly field: NameOf<'field'>;
  /** The primaries, and the defaults of the next three. */
  readonly colorspace: NameOf<'colorspace'>;
  /** The gamma curve. */
  readonly transferFunction: NameOf<'transferFunction'>;
  /** The matrix between R'G'B' and Y'CbCr. */
  readonly ycbcrEncoding: NameOf<'ycbcrEncoding'>;
  /** Full or limited range. */
  readonly quantization: NameOf<'quantization'>;
  /** On a video node only. */
  readonly planes?: readonly PlaneFormat[];
}

/** A format to ask for. The driver chooses whatever is left out. */
export interface FormatRequest extends Partial<Omit<Format, 'code' | 'width' | 'height' | 'planes'>> {
  /** A bus code on a pad; a pixel format on a node. */
  readonly code: CodeInput;
  /** In pixels. */
  readonly width: number;
  /** In pixels. */
  readonly height: number;
  /** A line stride or buffer size to ask a video node for. */
  readonly planes?: readonly Partial<PlaneFormat>[];
}

type Picture = Record<'width' | 'height' | 'field' | 'colorspace' | 'xfer_func' | 'ycbcr_enc' | 'quantization', number>;

function readPicture(code: Code, from: Picture): Format {
  return {
    code,
    width: from.width,
    height: from.height,
    field: names.field.name(from.field),
    colorspace: names.colorspace.name(from.colorspace),
    transferFunction: names.transferFunction.name(from.xfer_func),
    ycbcrEncoding: names.ycbcrEncoding.name(from.ycbcr_enc),
    quantization: names.quantization.name(from.quantization),
  };
}

function writePicture(to: Picture, format: FormatRequest): void {
  to.width = format.width;
  to.height = format.height;
  to.field = names.field.value(format.field ?? 'any');
  to.colorspace = names.colorspace.value(format.colorspace ?? 'default');
  to.xfer_func = names.transferFunction.value(format.transferFunction ?? 'default');
  to.ycbcr_enc = names.ycbcrEncoding.value(format.ycbcrEncoding ?? 'default');
  to.quantization = names.quantization.value(format.quantization ?? 'default');
}

/** Decodes a `v4l2_mbus_framefmt`. */
export function readBusFormat(from: ViewOf<typeof busFormat>): Format {
  return readPicture(busCodeNames.name(from.code), from);
}

/** Encodes a `v4l2_mbus_framefmt`. */
export function writeBusFormat(to: ViewOf<typeof busFormat>, format: FormatRequest): void {
  to.code = codeValue(format.code);
  writePicture(to, format);
}

const isMultiPlanar = (type: number): boolean =>
  type === constants.V4L2_BUF_TYPE_VIDEO_CAPTURE_MPLANE || type === constants.V4L2_BUF_TYPE_VIDEO_OUTPUT_MPLANE;

/** Decodes a `v4l2_format`, single- or multi-planar as its `type` says. */
export function readNodeFormat(from: ViewOf<typeof nodeFormat>): Format {
  const { pix, pix_mp } = from.fmt;
  const [picture, planes] = isMultiPlanar(from.type)
    ? [pix_mp, pix_mp.plane_fmt.slice(0, pix_mp.num_planes)]
    : [pix, [pix]];
  return {
    ...readPicture(pixelFormatNames.name(picture.pixelformat), picture),
    planes: planes.map((plane) => ({ bytesPerLine: plane.bytesperline, sizeImage: plane.sizeimage })),
  };
}

/** Encodes a `v4l2_format` whose `type` is already set. */
export function writeNodeFormat(to: ViewOf<typeof nodeFormat>, format: FormatRequest): void {
  const { pix, pix_mp } = to.fmt;
  const { planes = [] } = format;
  const [picture, slots] = isMultiPlanar(to.type) ? [pix_mp, pix_mp.plane_fmt] : [pix, [pix]];
  if (planes.length > slots.length) {
    throw new RangeError(`This node takes at most ${slots.length} planes, not ${planes.length}`);
  }
  picture.pixelformat = codeValue(format.code);
  writePicture(picture, format);
  if (picture === pix_mp) pix_mp.num_planes = planes.length;
  // Without this mark the kernel zeroes the colorimetry.
  else pix.priv = constants.V4L2_PIX_FMT_PRIV_MAGIC;
  slots.slice(0, planes.length).forEach((slot, index) => {
    slot.bytesperline = planes[index]?.bytesPerLine ?? 0;
    slot.sizeimage = planes[index]?.sizeImage ?? 0;
  });
}
