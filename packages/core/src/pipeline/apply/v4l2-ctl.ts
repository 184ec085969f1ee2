// Shell commands that set up one node. `node` is already shell text.
import { codeValue, type Format } from '@rx-v4l2/ioctl';
import { aim, highest, lowest, type NumberRange } from '../../negotiation/constraints';
import { toFrameRate } from '../../values/fraction';
import { printable } from '../../values/text';
import type { Fraction, Rectangle, Size } from '../../values/types';

/** One word for the shell, whatever it holds. */
export const word = (text: string): string =>
  /^[\w@%+=:,./-]+$/.test(text) ? text : `'${text.replaceAll("'", `'\\''`)}'`;

export function colorimetry(format: Format, separator: string): string[] {
  const { colorspace, transferFunction: xfer, ycbcrEncoding: ycbcr, quantization } = format;
  return Object.entries({ colorspace, xfer, ycbcr, quantization })
    .filter(([, value]) => value !== 'default' && !value.startsWith('0x'))
    .map(([key, value]) => `${key}${separator}${value}`);
}

const isPlainSrgb = (format: Format): boolean => colorimetry(format, '=').join() === 'colorspace=srgb';

/**
 * Given any colorimetry, v4l2-ctl also asks the driver to convert to it, so the usual kinds are left to the driver. It
 * has no word for raw in any case.
 */
function picture(format: Format): string {
  const { width, height, field } = format;
  const colors = colorimetry(format, '=');
  const isUsual = format.colorspace === 'raw' || isPlainSrgb(format);
  return [`width=${width}`, `height=${height}`, `field=${field.replace('-', '_')}`, ...(isUsual ? [] : colors)].join(
    ',',
  );
}

export function setNodeFormat(node: string, format: Format, queue = 'capture'): string {
  // It reads a FourCC by its letters only.
  const value = codeValue(format.code);
  const letters =
    String.fromCharCode(...[0, 8, 16, 24].map((shift) => (value >>> shift) & 0x7f)) + (value >>> 31 ? '-BE' : '');
  const option = queue === 'output' ? '--set-fmt-video-out' : '--set-fmt-video';
  return `v4l2-ctl -d ${node} ${word(`${option}=pixelformat=${printable(letters)},${picture(format)}`)}`;
}

/** Some drivers keep the colour space of the format before, when they are left to choose. */
export function restoreSrgb(node: string, format: Format): string[] {
  if (!isPlainSrgb(format)) return [];
  return [
    `v4l2-ctl -d ${node} --get-fmt-video | grep -q 'Colorspace *: sRGB' ||`,
    `  v4l2-ctl -d ${node} --set-fmt-video=colorspace=srgb,xfer=default,ycbcr=default,quantization=default`,
  ];
}

export function setNodeRate(node: string, interval: Fraction, queue = 'capture'): string {
  return `v4l2-ctl -d ${node} ${queue === 'output' ? '--set-output-parm' : '--set-parm'}=${toFrameRate(interval)}`;
}

export function setNodeSelection(node: string, target: 'crop' | 'compose', rectangle: Rectangle): string {
  const numbers = (['left', 'top', 'width', 'height'] as const).map((key) => `${key}=${Number(rectangle[key])}`);
  return `v4l2-ctl -d ${node} ${word(`--set-selection=target=${target},${numbers.join(',')}`)}`;
}

/** Given no signal, v4l2-ctl would set empty timings, so the script first makes sure of the one that was planned for. */
export function followSignal(node: string, size: Size): string[] {
  const [width, height] = [Number(size.width), Number(size.height)];
  return [
    `receiver=${node}`,
    `[ "$(v4l2-ctl -d "$receiver" --query-dv-timings | grep -cE 'Active (width: ${width}|height: ${height})$')" = 2 ] ||`,
    `  { echo "$receiver has no ${width}x${height} signal" >&2; exit 1; }`,
    'v4l2-ctl -d "$receiver" --set-dv-bt-timings query',
  ];
}

export function setPad(node: string, pad: number, stream: number, format: Format & { interval?: Fraction }): string[] {
  const at = `pad=${Number(pad)}${stream ? `,stream=${Number(stream)}` : ''}`;
  return [
    `v4l2-ctl -d ${node} --set-subdev-fmt ${word(`${at},code=0x${codeValue(format.code).toString(16)},${picture(format)}`)}`,
    ...(format.interval ? [`v4l2-ctl -d ${node} --set-subdev-fps ${at},fps=${toFrameRate(format.interval)}`] : []),
  ];
}

/** Blanking depends on controls that change with the mode, so the script works it out from them. */
export function setBlanking(node: string, size: Size, frameRate: NumberRange | undefined): string[] {
  if (!frameRate) return [];
  const [width, height] = [Number(size.width), Number(size.height)];
  const milli = (fps: number): number => Math.round(fps * 1000) || 1;
  const limit = (fps: number, extra: string, test: string): string =>
    `limit=$((pixel_rate * 1000 / ${milli(fps)} / line - ${height}${extra})); [ "$blank" ${test} "$limit" ] || blank=$limit`;
  const [min, max, wanted] = [lowest(frameRate), highest(frameRate), frameRate.exact ?? frameRate.ideal];
  return [
    `sensor=${node}`,
    'control() { v4l2-ctl -d "$sensor" -C "$1" | cut -d " " -f 2; }',
    'pixel_rate=$(control pixel_rate)',
    `line=$((${width} + $(control horizontal_blanking)))`,
    ...(wanted === undefined
      ? [
          'blank=$(control vertical_blanking)',
          ...(min > 0 ? [limit(min, '', '-le')] : []),
          ...(max < Infinity ? [limit(max, ' + 1', '-ge')] : []),
        ]
      : [`blank=$(((pixel_rate * 2000 / ${milli(aim(frameRate, wanted))} / line + 1) / 2 - ${height}))`]),
    'v4l2-ctl -d "$sensor" -c "vertical_blanking=$blank"',
  ];
}
