// Writes the `v4l2-ctl` commands that set up one node. Each `node` argument is the node's path as shell text, which the
// caller has already quoted.
import { codeValue, type Format } from '@rx-v4l2/ioctl';
import { familyOf } from '../../formats/traits';
import { aim, highest, lowest, type NumberRange } from '../../negotiation/constraints';
import { toFrameRate } from '../../values/fraction';
import { printable } from '../../values/text';
import type { Fraction, Rectangle, Size } from '../../values/types';

/** One word for the shell, whatever it holds. */
export const shellWord = (text: string): string =>
  /^[\w@%+=:,./-]+$/.test(text) ? text : `'${text.replaceAll("'", `'\\''`)}'`;

export function colorimetry(format: Format, separator: string): string[] {
  const { colorspace, transferFunction: xfer, ycbcrEncoding: ycbcr, quantization } = format;
  return Object.entries({ colorspace, xfer, ycbcr, quantization })
    .filter(([, value]) => value !== 'default' && !value.startsWith('0x'))
    .map(([key, value]) => `${key}${separator}${value}`);
}

const isPlainSrgb = (format: Format): boolean => colorimetry(format, '=').join() === 'colorspace=srgb';

/**
 * The options for a format's size, field order and colorimetry. If v4l2-ctl is given any colorimetry, it also asks the
 * driver to convert to it, so plain sRGB is left out for the driver to choose. So is `raw`, for which v4l2-ctl has no
 * name.
 */
function picture(format: Format): string {
  const { width, height, field } = format;
  const colors = colorimetry(format, '=');
  const isUsual = format.colorspace === 'raw' || isPlainSrgb(format);
  return [`width=${width}`, `height=${height}`, `field=${field.replace('-', '_')}`, ...(isUsual ? [] : colors)].join(
    ',',
  );
}

/** v4l2-ctl takes a pixel format only as its four letters, not as a number. */
function lettersOf({ code }: Format): string {
  const value = codeValue(code);
  const letters = String.fromCharCode(...[0, 8, 16, 24].map((shift) => (value >>> shift) & 0x7f));
  return printable(value >>> 31 ? `${letters}-BE` : letters);
}

/** Stops the script unless a node has a pixel format. v4l2-ctl passes over one that is not listed, and still succeeds. */
export function confirmPixelFormat(node: string, format: Format): string[] {
  const complaint = `v4l2-ctl could not set the pixel format ${lettersOf(format)}`;
  return [
    `v4l2-ctl -d ${node} --get-fmt-video | grep -qF ${shellWord(`'${lettersOf(format)}'`)} ||`,
    `  { printf '%s\\n' ${shellWord(complaint)} >&2; exit 1; }`,
  ];
}

export function setNodeFormat(node: string, format: Format, queue = 'capture'): string {
  const option = queue === 'output' ? '--set-fmt-video-out' : '--set-fmt-video';
  return `v4l2-ctl -d ${node} ${shellWord(`${option}=pixelformat=${lettersOf(format)},${picture(format)}`)}`;
}

/**
 * Commands that set sRGB if the driver did not choose it by itself. Some keep the colour space of the previous format.
 */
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
  return `v4l2-ctl -d ${node} ${shellWord(`--set-selection=target=${target},${numbers.join(',')}`)}`;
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

type StreamAt = Readonly<Record<'pad' | 'stream', number>>;

const padOption = ({ pad, stream }: StreamAt): string =>
  `pad=${Number(pad)}${stream ? `,stream=${Number(stream)}` : ''}`;

const codeOption = ({ code }: Format): string => `code=0x${codeValue(code).toString(16)}`;

const READ_CONTROL = 'control() { v4l2-ctl -d "$sensor" -C "$1" | cut -d " " -f 2; }';

/**
 * Commands that bring a sensor to a frame interval. Stored settings do not say whether that interval was set directly
 * or reached by blanking, so the script decides when it runs. It first runs `setInterval`, if given. If the sensor has
 * blanking controls, it then sets those in any of these cases:
 *
 * - `setInterval` failed, or was not given.
 * - The interval is a whole number of lines, as one that came from blanking is.
 * - The sensor has only one size, so its horizontal blanking cannot be left over from another mode.
 */
export function reachInterval(
  node: string,
  at: StreamAt,
  format: Format,
  interval: Fraction,
  setInterval?: string,
): string[] {
  const [width, height] = [Number(format.width), Number(format.height)];
  const controls = `v4l2-ctl -d "$sensor" -l | grep -cE '^ *(pixel_rate|(horizontal|vertical)_blanking) '`;
  const sizes = `v4l2-ctl -d "$sensor" --list-subdev-framesizes ${padOption(at)},${codeOption(format)} | sort -u | grep -c Range`;
  return [
    `sensor=${node}`,
    READ_CONTROL,
    setInterval ? `${setInterval} >/dev/null 2>&1 && is_set=yes || is_set=` : 'is_set=',
    `if [ "$(${controls})" = 3 ]; then`,
    `  frame=$(($(control pixel_rate) * ${Number(interval.numerator)} / ${Number(interval.denominator)}))`,
    `  line=$((${width} + $(control horizontal_blanking)))`,
    `  if [ -z "$is_set" ] || [ $((frame % line)) = 0 ] || [ "$(${sizes})" = 1 ]; then`,
    `    blank=$(((2 * frame / line + 1) / 2 - ${height}))`,
    '    v4l2-ctl -d "$sensor" -c "vertical_blanking=$blank"',
    '    [ -n "$is_set" ] || [ "$(control vertical_blanking)" = "$blank" ] ||',
    `      v4l2-ctl -d "$sensor" -c "horizontal_blanking=$((frame / (${height} + $(control vertical_blanking)) - ${width}))"`,
    '  fi',
    'elif [ -z "$is_set" ]; then',
    '  echo "$sensor has no way to set its frame rate" >&2 && exit 1',
    'fi',
  ];
}

export const isRaw = ({ code }: Format): boolean => ['bayer', 'grey'].includes(familyOf(code));

/** No driver lists an interval with terms this large, so it was worked out from blanking. */
const isComputed = ({ numerator }: Fraction): boolean => numerator > 1001;

function setPadRate(node: string, at: StreamAt, format: Format, interval: Fraction): string[] {
  const setInterval = `v4l2-ctl -d ${node} --set-subdev-fps ${padOption(at)},fps=${toFrameRate(interval)}`;
  if (!isRaw(format) && !isComputed(interval)) return [setInterval];
  return reachInterval(node, at, format, interval, isComputed(interval) ? undefined : setInterval);
}

export function setPad(node: string, at: StreamAt, format: Format & { interval?: Fraction }): string[] {
  const options = `${padOption(at)},${codeOption(format)},${picture(format)}`;
  return [
    `v4l2-ctl -d ${node} --set-subdev-fmt ${shellWord(options)}`,
    ...(format.interval ? setPadRate(node, at, format, format.interval) : []),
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
    READ_CONTROL,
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
