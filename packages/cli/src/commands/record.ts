import { describeFormat, printable, type CapturedFrame, type Settings } from '@rx-v4l2/core';
import { traitsOf } from '@rx-v4l2/ioctl';
import { saveVideo, settled, type VideoProgress } from '@rx-v4l2/picture';
import { connect, fromEvent, identity, lastValueFrom, startWith, switchMap, timer } from 'rxjs';
import { take, takeUntil, takeWhile, tap, type MonoTypeOperatorFunction } from 'rxjs';
import { asFailure, openFrames, type FrameOptions } from '../camera-frames';
import { cameraConstraintsOf } from '../flags';
import { pictureOptionsOf } from '../picture-flags';
import { sensorRemarks } from '../remarks';
import type { Source } from '../source';
import { Failure, UsageError, type Terminal } from '../terminal';

export interface RecordOptions extends FrameOptions {
  readonly output: string;
  readonly seconds?: number;
  readonly bitrate?: number;
  readonly ffmpeg?: string;
  /** False with --no-hardware. */
  readonly hardware?: boolean;
}

type FrameOperator = MonoTypeOperatorFunction<CapturedFrame>;

/** Applies the operator that `choose` gives for the first frame, to that frame and all the rest. */
function byFirstFrame(choose: (first: CapturedFrame) => FrameOperator): FrameOperator {
  return connect((frames) =>
    frames.pipe(
      take(1),
      switchMap((first) => frames.pipe(startWith(first), choose(first))),
    ),
  );
}

/** A raw sensor starts dark and green. Other cameras are not waited for, since a moving scene never looks steady. */
const afterExposing = (): FrameOperator => byFirstFrame((first) => (first.sensor ? settled() : identity));

/** The timer is for a driver whose timestamps stand still. */
function forSeconds(seconds: number): FrameOperator {
  const length = 1000 * seconds;
  return byFirstFrame(
    (first) => (frames) =>
      frames.pipe(
        takeWhile(({ timestamp }) => timestamp - first.timestamp < length),
        takeUntil(timer(length)),
      ),
  );
}

function checkFormat(format: Settings): void {
  if (format.code === 'H264' || traitsOf(format.code).layout) return;
  throw new Failure(`${describeFormat(format)} cannot be made into a video. Choose another format with --code.`);
}

function describeProgress({ duration, frames, dropped, bytes }: VideoProgress, lost: number): string {
  return `${(duration / 1000).toFixed(1)} s, ${frames} frames, ${dropped + lost} dropped, ${(bytes / 1e6).toFixed(1)} MB`;
}

export async function record(terminal: Terminal, source: Source, options: RecordOptions): Promise<void> {
  const { output, seconds, bitrate, ffmpeg, hardware } = options;
  if (!/\.mp4$/i.test(output))
    throw new UsageError('-o must end in .mp4. For photos or raw frames, use `rx-v4l2 capture`');
  if (ffmpeg === '') throw new UsageError('--ffmpeg is empty. Leave it out to use the one on the PATH');
  const save = saveVideo(output, { ...pictureOptionsOf(options), bitrate, ffmpeg, hardware });
  const frames = await openFrames(terminal, source, cameraConstraintsOf(options), options, checkFormat);
  let lastSensor: CapturedFrame['sensor'];
  let lost = 0;
  let summary: string | undefined;

  function note(frame: CapturedFrame): void {
    lastSensor = frame.sensor;
    lost += frame.dropped;
  }

  function show(progress: VideoProgress): void {
    summary = describeProgress(progress, lost);
    if (terminal.isErrInteractive) terminal.err(`\r${summary}${seconds === undefined ? '. Ctrl-C ends it' : ''}`);
  }

  const recording = frames.pipe(
    afterExposing(),
    seconds === undefined ? identity : forSeconds(seconds),
    takeUntil(fromEvent(terminal.catchInterrupt(), 'abort')),
    tap(note),
    save,
    tap(show),
  );
  try {
    await lastValueFrom(recording);
  } catch (error) {
    throw asFailure(error);
  } finally {
    // After a failure too, the file has what was recorded until then.
    if (summary !== undefined) {
      if (terminal.isErrInteractive) terminal.err('\n');
      terminal.err(`${sensorRemarks(lastSensor)}Saved ${printable(output)}: ${summary}\n`);
    }
  }
}
