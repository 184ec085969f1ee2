// Writes I420 pictures to one device.
import { describeFormat, printable, V4l2Error, withVideoNode } from '@rx-v4l2/core';
import type { Format, Fraction, ScopeOptions, Size, VideoNode, WrittenFrame } from '@rx-v4l2/core';
import { errno } from '@rx-v4l2/ioctl';
import { catchError, concatMap, map, of, take, tap, throwError, type Observable } from 'rxjs';
import { encodingOf, isLimitedRange } from '../convert/colour';
import type { Picture } from '../picture';
import { LOOPBACK_DRIVER } from './find-loopbacks';

/** A reader that asks for fewer buffers than the writer has takes the rest away from it, and none asks for fewer than two. */
const BUFFERS = 2;

function busy(path: string, request: string, reason: string): V4l2Error {
  const details = { code: 'EBUSY', errno: -errno.EBUSY, syscall: 'ioctl', path, request };
  return new V4l2Error(`${printable(path)}: ${reason}`, { kind: 'busy', ...details });
}

/** Every browser takes planar 4:2:0, and assumes these colours. */
function formatFor({ width, height }: Size): Format {
  return {
    code: 'YU12',
    width,
    height,
    field: 'none',
    colorspace: 'srgb',
    transferFunction: 'default',
    ycbcrEncoding: '601',
    quantization: 'lim-range',
    planes: [{ bytesPerLine: width, sizeImage: (width * height * 3) / 2 }],
  };
}

function checkAnswer(path: string, wanted: Format, answer: Format): void {
  const hasShape = answer.code === wanted.code && answer.width === wanted.width && answer.height === wanted.height;
  if (hasShape && encodingOf(answer) === '601' && isLimitedRange(answer)) return;
  throw busy(
    path,
    'VIDIOC_S_FMT',
    `It keeps to ${describeFormat(answer)}${hasShape ? ' in other colours' : ''}, and these pictures need ` +
      `${describeFormat(wanted)}. A loopback device keeps its format while any program has it open, or while its ` +
      'control keep_format is set.',
  );
}

function writeTo(video: VideoNode, pictures: Observable<Picture>, format: Format): Observable<WrittenFrame> {
  const check = tap<Format>((answer) => checkAnswer(video.path, format, answer));
  return video.tryFormat(format).pipe(
    check,
    concatMap(() => video.setFormat(format)),
    check,
    concatMap(() => video.write(pictures.pipe(map(({ data }) => ({ planes: [data], format }))), { buffers: BUFFERS })),
  );
}

/** An output with a rate of its own has none to set. */
function announceRate(video: VideoNode, interval: Fraction): Observable<unknown> {
  return video
    .setFrameInterval(interval)
    .pipe(
      catchError((error: unknown) =>
        error instanceof V4l2Error && error.kind === 'unsupported' ? of(undefined) : throwError(() => error),
      ),
    );
}

/** With `exclusive_caps`, a device that is being fed says that it has no output. */
function explainRefusal(error: unknown, path: string, options: ScopeOptions): Observable<never> {
  const hasNoOutput = error instanceof V4l2Error && error.path === path && error.request === 'VIDIOC_QUERYCAP';
  if (!hasNoOutput || error.kind !== 'invalid-argument') return throwError(() => error);
  return withVideoNode(path, (video) => video.info(), options).pipe(
    map(({ driver }) => {
      throw driver === LOOPBACK_DRIVER
        ? busy(path, 'VIDIOC_QUERYCAP', 'Another program is writing to this device.')
        : error;
    }),
  );
}

/** `pictures` must replay its latest, and `intervalOf` is asked once there has been one. */
export function feed(
  path: string,
  pictures: Observable<Picture>,
  intervalOf: () => Fraction,
  options: ScopeOptions,
): Observable<WrittenFrame> {
  const use = (video: VideoNode): Observable<WrittenFrame> =>
    pictures.pipe(
      take(1),
      concatMap((first) => writeTo(video, pictures, formatFor(first))),
      // Only after a frame, which shows that the rate is not another writer's.
      concatMap((written, index) =>
        index > 0 ? of(written) : announceRate(video, intervalOf()).pipe(map(() => written)),
      ),
    );
  return withVideoNode(path, use, { ...options, queue: 'output' }).pipe(
    catchError((error: unknown) => explainRefusal(error, path, options)),
  );
}
