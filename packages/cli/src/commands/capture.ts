import { describeFormat, printable, type CapturedFrame, type Settings } from '@rx-v4l2/core';
import { traitsOf } from '@rx-v4l2/ioctl';
import { _DamageCount, settled, toJpeg, toPng, withoutPadding } from '@rx-v4l2/picture';
import { fromEvent, lastValueFrom, map, mergeMap, skip, take, takeUntil, tap } from 'rxjs';
import type { Observable, OperatorFunction } from 'rxjs';
import { asFailure, openFrames, type FrameOptions } from '../camera-frames';
import { cameraConstraintsOf } from '../flags';
import { kindOf, numbered, outputTo, withCodesForFile } from '../outputs';
import { firstPictureFlag, pictureOptionsOf } from '../picture-flags';
import { sensorRemarks } from '../remarks';
import type { Source } from '../source';
import { Failure, UsageError, type Terminal } from '../terminal';

export interface CaptureOptions extends FrameOptions {
  readonly output: string;
  readonly count?: number;
  readonly skip?: number;
  readonly quality?: number;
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

export async function capture(terminal: Terminal, source: Source, options: CaptureOptions): Promise<void> {
  const { output, quality } = options;
  const kind = kindOf(output);
  if (quality !== undefined && kind !== 'jpeg') throw new UsageError('--quality is for a .jpg file');
  const isRaw = kind === 'raw';
  const pictureFlag = firstPictureFlag(options);
  if (pictureFlag && isRaw)
    throw new UsageError(`${pictureFlag} is for a .jpg or .png file. Raw frames are written as they come`);
  const picture = pictureOptionsOf(options);
  const encode = kind === 'png' ? toPng(picture) : toJpeg({ ...picture, quality });
  const { count = isRaw ? Infinity : 1, skip: skipped = isRaw ? 0 : undefined } = options;
  if (output === '-' && terminal.isOutInteractive)
    throw new UsageError('-o - writes raw frames. Pipe them into a program or a file');
  const constraints = withCodesForFile(output, cameraConstraintsOf(options), options.code);

  function checkFormat(format: Settings): void {
    if (isRaw || traitsOf(format.code).layout) return;
    const advice = 'Choose another format with --code, or save the frames as they are with -o frames.raw.';
    throw new Failure(`${describeFormat(format)} cannot be made into a picture. ${advice}`);
  }

  const frames = await openFrames(terminal, source, constraints, options, checkFormat);
  const file = outputTo(terminal, output, count);
  let lastSensor: CapturedFrame['sensor'];
  let [seen, written, dropped] = [0, 0, 0];

  function note(frame: CapturedFrame): void {
    if (seen === 0 && keepsPadding(frame.format))
      terminal.err('Frames in this format are written whole, with any padding.\n');
    seen += 1;
    dropped += frame.dropped;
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
    throw asFailure(error);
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
