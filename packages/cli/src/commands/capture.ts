import { appendFileSync, writeFileSync } from 'node:fs';
import { parse } from 'node:path';
import { camera, describeFormat, printable, type CapturedFrame, type Settings } from '@rx-v4l2/core';
import { toJpeg, toPng, withoutPadding } from '@rx-v4l2/picture';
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
import { cameraConstraintsOf, type WishOptions } from '../flags';
import { missedIdeals } from '../remarks';
import { deviceOf, type Source } from '../source';
import { Failure, UsageError, type Terminal } from '../terminal';

export interface CaptureOptions extends WishOptions {
  readonly output: string;
  readonly count?: number;
  readonly skip?: number;
  readonly quality?: number;
  readonly timeout?: number;
}

/** A camera's first frames are dark, while its exposure settles. */
const SETTLING_FRAMES = 5;
const MOST_DAMAGED = 30;

function kindOf({ output, quality }: CaptureOptions): 'jpeg' | 'png' | 'raw' {
  const kind = /\.jpe?g$/i.test(output) ? 'jpeg' : /\.png$/i.test(output) ? 'png' : 'raw';
  if (quality !== undefined && kind !== 'jpeg') throw new UsageError('--quality is for a .jpg file');
  if (kind !== 'raw' || /^-$|\.(raw|yuv|mjpe?g|h264|h265)$/i.test(output)) return kind;
  throw new UsageError(
    `-o must end in .jpg, .png or .raw, or be - for standard output. For a video file, pipe that into ffmpeg`,
  );
}

/** photo.jpg becomes photo-01.jpg, with enough digits to sort. */
function numbered({ output, count = 1 }: CaptureOptions, index: number): string {
  const { ext } = parse(output);
  return count === 1
    ? output
    : `${output.slice(0, -ext.length)}-${String(index + 1).padStart(String(count).length, '0')}${ext}`;
}

function save(write: typeof appendFileSync, file: string, data: Uint8Array): void {
  try {
    write(file, data);
  } catch (error) {
    throw new Failure(`Cannot write the result: ${(error as Error).message}`);
  }
}

function rawBytes(): OperatorFunction<CapturedFrame, Uint8Array> {
  let damaged = 0;
  return mergeMap((frame) => {
    const bytes = withoutPadding(frame);
    damaged = bytes ? 0 : damaged + 1;
    if (damaged === MOST_DAMAGED) throw new Failure(`${MOST_DAMAGED} frames in a row were damaged.`);
    return bytes ? [bytes] : [];
  });
}

export async function capture(terminal: Terminal, source: Source, options: CaptureOptions): Promise<void> {
  const { output, quality, timeout } = options;
  const kind = kindOf(options);
  const isRaw = kind === 'raw';
  const { count = isRaw ? Infinity : 1, skip: skipped = isRaw ? 0 : SETTLING_FRAMES } = options;
  if (output === '-' && terminal.isOutInteractive)
    throw new UsageError('-o - writes raw frames. Pipe them into a program or a file');
  const constraints = cameraConstraintsOf(options);
  let format: Settings | undefined;
  let [written, dropped] = [0, 0];

  function note(frame: CapturedFrame): void {
    dropped += frame.dropped;
    if (format) return;
    format = frame.format;
    if (source.isFile) terminal.err('A file has no pictures, so these are drawn by a fake.\n');
    terminal.err(`Capturing ${describeFormat(format)}\n${missedIdeals(constraints, format)}`);
  }

  function write(bytes: Uint8Array): void {
    if (output === '-') terminal.write(bytes);
    else if (isRaw) save(written === 0 ? writeFileSync : appendFileSync, output, bytes);
    else save(writeFileSync, numbered(options, written), bytes);
    written++;
    if (terminal.isErrInteractive && count > 1)
      terminal.err(`\r${written}${count < Infinity ? ` of ${count}` : ''} frames, ${dropped} dropped`);
  }

  const encoded = (frames: Observable<CapturedFrame>): Observable<Uint8Array> =>
    frames.pipe(
      kind === 'png' ? toPng() : toJpeg({ quality }),
      map(({ data }) => data),
    );
  const capturing = camera({ ...constraints, device: deviceOf(source) }, { kernel: source.kernel, timeout }).pipe(
    tap(note),
    skip(skipped),
    isRaw ? rawBytes() : encoded,
    take(count),
    tap(write),
    takeUntil(fromEvent(terminal.readerLeft, 'abort')),
  );
  try {
    await lastValueFrom(capturing, { defaultValue: undefined });
  } catch (error) {
    // The picture package's plain errors are about the frames, and need no stack trace.
    throw (error as Error).constructor === Error ? new Failure((error as Error).message) : error;
  } finally {
    if (terminal.isErrInteractive && count > 1 && written > 0) terminal.err('\n');
  }
  if (written < count && count < Infinity && !terminal.readerLeft.aborted)
    throw new Failure(`The camera ended its stream after ${written} of ${count} frames.`);
  const files = isRaw || count === 1 ? output : `${numbered(options, 0)} to ${numbered(options, count - 1)}`;
  if (output !== '-') terminal.err(`Saved ${printable(files)}\n`);
}
