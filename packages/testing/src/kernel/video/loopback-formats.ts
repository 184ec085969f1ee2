// A loopback device's answers about formats. Its writer may choose any, until there is something to read.
import type { Format, Fraction } from '@rx-v4l2/core';
import { codeName, codeValue, constants as c, readNodeFormat, writeNodeFormat, type Code } from '@rx-v4l2/ioctl';
import { refuse, type ArgumentOf, type Handlers } from '../driver';
import { isCompressed, planesOf } from './pixels';

/** The common ones among the driver's formats. The first stands in for one that it lacks. */
const CODES: readonly Code[] = [
  'BGR4',
  'RGB4',
  'BGR3',
  'RGB3',
  'RGBP',
  'YUYV',
  'UYVY',
  'YVYU',
  'GREY',
  'Y16 ',
  'YU12',
  'YV12',
  'NV12',
  'MJPG',
  'JPEG',
  'H264',
];
const SMALLEST = { width: 48, height: 32 };
const LONGEST_SIDE = 8192;
const PAGE = 4096;

const isCapture = ({ type }: { type: number }): boolean => {
  if (type !== c.V4L2_BUF_TYPE_VIDEO_CAPTURE && type !== c.V4L2_BUF_TYPE_VIDEO_OUTPUT) refuse('EINVAL');
  return type === c.V4L2_BUF_TYPE_VIDEO_CAPTURE;
};

function fitted(request: Format): Format {
  const code = CODES.includes(request.code) ? request.code : 'BGR4';
  const width = Math.min(request.width, LONGEST_SIDE) || 640;
  const height = Math.min(request.height, LONGEST_SIDE) || 480;
  const field = request.field === 'any' ? 'none' : request.field;
  const format: Format = { ...request, code, width, height, field, colorspace: 'srgb' };
  return {
    ...format,
    planes: isCompressed(code) ? [{ bytesPerLine: 0, sizeImage: 4 * width * height }] : planesOf(format),
  };
}

export class LoopbackFormats {
  format: Format = {
    code: 'BGR4',
    width: 0,
    height: 0,
    field: 'none',
    colorspace: 'srgb',
    transferFunction: 'default',
    ycbcrEncoding: 'default',
    quantization: 'default',
    planes: [{ bytesPerLine: 0, sizeImage: 0 }],
  };
  /** A writer has started, and some handle has been open ever since. */
  isFixed = false;
  private interval: Fraction = { numerator: 1, denominator: 30 };

  /** `allocate` is called with the size of a buffer when a writer sets a format. */
  handlers(allocate: (size: number) => void): Handlers {
    return {
      VIDIOC_ENUM_FMT: (to) => {
        const open = isCapture(to) ? [] : CODES;
        const code = (this.isFixed ? [this.format.code] : open)[to.index] ?? refuse('EINVAL');
        Object.assign(to, { pixelformat: codeValue(code), description: `[${code}]` });
      },
      VIDIOC_ENUM_FRAMESIZES: (to) => {
        this.checkListed(to);
        to.type = this.isFixed ? c.V4L2_FRMSIZE_TYPE_DISCRETE : c.V4L2_FRMSIZE_TYPE_CONTINUOUS;
        const widths = { min_width: SMALLEST.width, max_width: LONGEST_SIDE, step_width: 1 };
        const heights = { min_height: SMALLEST.height, max_height: LONGEST_SIDE, step_height: 1 };
        if (this.isFixed) Object.assign(to.discrete, { width: this.format.width, height: this.format.height });
        else Object.assign(to.stepwise, widths, heights);
      },
      VIDIOC_ENUM_FRAMEINTERVALS: (to) => {
        this.checkListed(to);
        if (this.isFixed) {
          if (to.width !== this.format.width || to.height !== this.format.height) refuse('EINVAL');
          to.type = c.V4L2_FRMIVAL_TYPE_DISCRETE;
          Object.assign(to.discrete, this.interval);
          return;
        }
        to.type = c.V4L2_FRMIVAL_TYPE_CONTINUOUS;
        Object.assign(to.stepwise.min, { numerator: 1, denominator: 1000 });
        Object.assign(to.stepwise.max, { numerator: 1, denominator: 1 });
        Object.assign(to.stepwise.step, { numerator: 1, denominator: 1 });
      },
      VIDIOC_G_FMT: (to) => {
        if (isCapture(to) && !this.isFixed) refuse('EINVAL');
        writeNodeFormat(to, this.format);
      },
      VIDIOC_TRY_FMT: (to) => this.answer(to),
      VIDIOC_S_FMT: (to) => {
        this.answer(to);
        if (this.isFixed) return;
        to.fmt.pix.sizeimage = Math.ceil(to.fmt.pix.sizeimage / PAGE) * PAGE;
        allocate(to.fmt.pix.sizeimage);
      },
      VIDIOC_G_PARM: (to) => Object.assign(to.parm.capture.timeperframe, this.interval),
      VIDIOC_S_PARM: (to) => {
        const { numerator, denominator } = to.parm.capture.timeperframe;
        this.interval = numerator > 0 && denominator > 0 ? { numerator, denominator } : refuse('EINVAL');
      },
    };
  }

  private checkListed({ index, pixel_format }: { index: number; pixel_format: number }): void {
    if (index > 0 || !(this.isFixed ? [this.format.code] : CODES).includes(codeName(pixel_format))) refuse('EINVAL');
  }

  /** As in the real driver, even a writer's trial changes the format. */
  private answer(to: ArgumentOf<'VIDIOC_S_FMT'>): void {
    const request = readNodeFormat(to);
    if (isCapture(to) && !this.isFixed) refuse('EBUSY');
    if (isCapture(to) && request.code !== this.format.code) refuse('EINVAL');
    if (!this.isFixed) this.format = fitted(request);
    writeNodeFormat(to, this.format);
  }
}
