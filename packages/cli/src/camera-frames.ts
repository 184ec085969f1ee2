// The camera's frames, for `capture` and `record`.
import { camera, describeFormat, type CameraConstraints, type CapturedFrame, type Settings } from '@rx-v4l2/core';
import { _framesCovering, type PictureError } from '@rx-v4l2/picture';
import { map, type Observable } from 'rxjs';
import { checkOneCamera, isTopologyDump } from './file-limits';
import { namedSize, type PictureFlags } from './picture-flags';
import { missedIdeals } from './remarks';
import { deviceOf, type Source } from './source';
import { Failure, type Terminal } from './terminal';

export interface FrameOptions extends PictureFlags {
  readonly timeout?: number;
  /** False with --no-automatic. */
  readonly automatic?: boolean;
}

/** At the first frame, the format is given to `checkFormat`, which may throw, and then named on standard error. */
export async function openFrames(
  terminal: Terminal,
  source: Source,
  constraints: CameraConstraints,
  options: FrameOptions,
  checkFormat: (format: Settings) => void,
): Promise<Observable<CapturedFrame>> {
  await checkOneCamera(source);
  if (await isTopologyDump(source))
    throw new Failure("A topology dump does not show its video nodes' formats, so nothing can be captured from it.");

  function announce(format: Settings): void {
    if (source.isFile) terminal.err('A file has no pictures, so these are drawn by a fake.\n');
    const wishes = options.fit ? { ...constraints, width: undefined, height: undefined } : constraints;
    terminal.err(`Capturing ${describeFormat(format)}\n${missedIdeals(wishes, format)}`);
  }

  // Left out unless it is off, because a request for Bayer data by name switches it off too.
  const automatic = options.automatic === false ? false : undefined;
  const request = { ...constraints, device: deviceOf(source), automatic };
  const cameraOptions = { kernel: source.kernel, timeout: options.timeout };
  const frames = options.fit
    ? _framesCovering({ ...request, ...namedSize(options) }, cameraOptions)
    : camera(request, cameraOptions);
  return frames.pipe(
    map((frame, index) => {
      if (index === 0) {
        checkFormat(frame.format);
        announce(frame.format);
      }
      return frame;
    }),
  );
}

const PICTURE_ERRORS: Record<PictureError['kind'], true> = {
  damaged: true,
  'unreadable-format': true,
  'missing-library': true,
  'missing-ffmpeg': true,
  'ffmpeg-failed': true,
  'disk-full': true,
  'unwritable-file': true,
  'no-frames': true,
};

/** An error about the frames or the machine needs no stack trace. Any other is given back as it is. */
export function asFailure(error: unknown): unknown {
  const { kind = '', message = '' } = error as Partial<PictureError>;
  if (!Object.hasOwn(PICTURE_ERRORS, kind)) return error;
  const [first = '', ...details] = message.split('\n');
  return new Failure(first, details);
}
