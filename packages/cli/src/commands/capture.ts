import {
  camera,
  describeFormat,
  printable,
  type CapturedFrame,
  type NumberRange,
  type Settings,
  type Size,
} from '@rx-v4l2/core';
import { traitsOf } from '@rx-v4l2/ioctl';
import {
  _DamageCount,
  _framesCovering,
  settled,
  toJpeg,
  toPng,
  withoutPadding,
  type PictureError,
} from '@rx-v4l2/picture';
import {
  lastValueFrom,
  map,
  mergeMap,
  skip,
  take,
  takeUntil,
  tap,
  fromEvent,
  type Observable,
  type OperatorFunction,
} from 'rxjs';
import { checkOneCamera, isTopologyDump } from '../file-limits';
import { cameraConstraintsOf, type WishOptions } from '../flags';
import { kindOf, numbered, outputTo, suiting } from '../outputs';
import { missedIdeals, sensorRemarks } from '../remarks';
import { deviceOf, type Source } from '../source';
import { Failure, UsageError, type Terminal } from '../terminal';

export interface CaptureOptions extends WishOptions {
  readonly output: string;
  readonly count?: number;
  readonly skip?: number;
  readonly quality?: number;
  readonly timeout?: number;
  readonly fit?: boolean;
  /** False with --no-automatic. */
  readonly automatic?: boolean;
}

/** Padding can be left out only of a format whose lines are known. */
const keepsPadding = ({ code }: Settings): boolean => !traitsOf(code).layout && traitsOf(code).family !== 'compressed';

function rawBytes(): OperatorFunction<CapturedFrame, Uint8Array> {
  const damage = new _DamageCount();
  return mergeMap((frame) => {
    const bytes = keepsPadding(frame.format) && !frame.error ? Buffer.concat(frame.planes) : withoutPadding(frame);
    if (bytes) damage.addPicture();
    else damage.addDamaged('it was cut short, or the driver marked it as bad', frame.timestamp);
    return bytes ? [bytes] : [];
  });
}

/** The size that --fit is to make. */
function namedSize({ size, width, height, exact }: CaptureOptions): Size {
  const sides = (Array.isArray(size) ? size : [width, height]) as readonly (NumberRange | undefined)[];
  const [across, down] = sides.map((side) => side?.ideal);
  if (exact || sides.some((side) => side?.exact))
    throw new UsageError('--fit makes the size from any that the camera has, so it does not go with --exact or =');
  if (across === undefined || down === undefined) throw new UsageError('--fit needs a size, as in --size 1280x720');
  return { width: across, height: down };
}

const isPictureError = (error: unknown): error is PictureError =>
  ['damaged', 'missing-library'].includes((error as Partial<PictureError>).kind ?? '');

export async function capture(terminal: Terminal, source: Source, options: CaptureOptions): Promise<void> {
  const { output, quality, timeout } = options;
  const kind = kindOf(output);
  if (quality !== undefined && kind !== 'jpeg') throw new UsageError('--quality is for a .jpg file');
  const isRaw = kind === 'raw';
  if (options.fit && isRaw)
    throw new UsageError('--fit is for a .jpg or .png file. Raw frames are written as they come');
  const size = options.fit ? namedSize(options) : undefined;
  const encode = kind === 'png' ? toPng(size) : toJpeg({ ...size, quality });
  const { count = isRaw ? Infinity : 1, skip: skipped = isRaw ? 0 : undefined } = options;
  if (output === '-' && terminal.isOutInteractive)
    throw new UsageError('-o - writes raw frames. Pipe them into a program or a file');
  const constraints = suiting(output, cameraConstraintsOf(options), options.code);
  await checkOneCamera(source);
  if (await isTopologyDump(source))
    throw new Failure("A topology dump does not show its video nodes' formats, so nothing can be captured from it.");
  const file = outputTo(terminal, output, count);
  let format: Settings | undefined;
  let lastSensor: CapturedFrame['sensor'];
  let [written, dropped] = [0, 0];

  function note(frame: CapturedFrame): void {
    dropped += frame.dropped;
    if (format) return;
    format = frame.format;
    if (!isRaw && !traitsOf(format.code).layout) {
      const advice = 'Choose another format with --code, or save the frames as they are with -o frames.raw.';
      throw new Failure(`${describeFormat(format)} cannot be made into a picture. ${advice}`);
    }
    if (source.isFile) terminal.err('A file has no pictures, so these are drawn by a fake.\n');
    terminal.err(
      `Capturing ${describeFormat(format)}\n${missedIdeals(size ? { ...constraints, width: undefined, height: undefined } : constraints, format)}`,
    );
    if (keepsPadding(format)) terminal.err('Frames in this format are written whole, with any padding.\n');
  }

  function write(bytes: Uint8Array): void {
    file.write(bytes, written++);
    if (terminal.isErrInteractive && count > 1)
      terminal.err(`\r${written}${count < Infinity ? ` of ${count}` : ''} frames, ${dropped} dropped`);
  }

  const encoded = (frames: Observable<CapturedFrame>): Observable<Uint8Array> =>
    frames.pipe(
      tap((frame) => (lastSensor = frame.sensor)),
      encode,
      map(({ data }) => data),
    );
  // Left out unless it is off, because a request for Bayer data by name switches it off too.
  const request = {
    ...constraints,
    device: deviceOf(source),
    automatic: options.automatic === false ? false : undefined,
  };
  const cameraOptions = { kernel: source.kernel, timeout };
  const frames = size ? _framesCovering({ ...request, ...size }, cameraOptions) : camera(request, cameraOptions);
  const capturing = frames.pipe(
    tap(note),
    skipped === undefined ? settled() : skip(skipped),
    isRaw ? rawBytes() : encoded,
    take(count),
    tap(write),
    takeUntil(fromEvent(terminal.readerLeft, 'abort')),
  );
  try {
    await lastValueFrom(capturing, { defaultValue: undefined });
  } catch (error) {
    throw isPictureError(error) ? new Failure(error.message) : error;
  } finally {
    file.close();
    if (terminal.isErrInteractive && count > 1 && written > 0) terminal.err('\n');
  }
  if (written < count && count < Infinity && !terminal.readerLeft.aborted)
    throw new Failure(`The camera ended its stream after ${written} of ${count} frames.`);
  terminal.err(sensorRemarks(lastSensor));
  const files =
    isRaw || count === 1 ? output : `${numbered(output, count, 0)} to ${numbered(output, count, count - 1)}`;
  if (output !== '-') terminal.err(`Saved ${printable(files)}\n`);
}
