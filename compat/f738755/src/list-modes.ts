// Lists a sensor's modes. Each one is a code, a size and a frame interval.
import { toFrameRate, type Mode } from '@rx-v4l2/core';
import { ov5640 } from '@rx-v4l2/testing';
import { chooseDevice, report, withTarget } from './support/device';

function describe({ code, size, interval }: Mode): string {
  // Either can be absent, when the driver does not say, or can be a span.
  const sizes = !size
    ? 'any size'
    : size.type === 'discrete'
      ? `${size.width}x${size.height}`
      : `up to ${size.maxWidth}x${size.maxHeight}`;
  const rates = !interval
    ? 'an unknown rate'
    : interval.type === 'discrete'
      ? `${toFrameRate(interval)} fps`
      : `up to ${toFrameRate(interval.min)} fps`;
  return `${code} ${sizes} at ${rates}`;
}

withTarget(chooseDevice(ov5640(), '/dev/v4l-subdev0'), (target) => target.modes()).subscribe({
  next: (mode) => console.log(describe(mode)),
  error: report,
});
