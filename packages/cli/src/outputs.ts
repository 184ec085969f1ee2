// What the name after `capture -o` stands for, and writing to it.
import { closeSync, openSync } from 'node:fs';
import { getSystemErrorMap } from 'node:util';
import { printable, type CameraConstraints, type Code, type CodeInput } from '@rx-v4l2/core';
import { codeName, codeValue, pixelFormatNames, traitsOf } from '@rx-v4l2/ioctl';
import { Failure, UsageError, type Terminal } from './terminal';
import { replaceFile, writeAll } from './write';

type Kind = 'jpeg' | 'png' | 'raw';

/** The endings of files of raw frames that say what is in them. */
const endings: readonly (readonly [RegExp, () => readonly Code[]])[] = [
  [/\.yuv$/i, () => pixelFormatNames.all.filter((code) => traitsOf(code).family === 'yuv')],
  [/\.mjpe?g$/i, () => ['MJPG', 'JPEG']],
  [/\.h264$/i, () => ['H264']],
  [/\.h265$/i, () => ['HEVC']],
];

const codesFor = (output: string): readonly Code[] | undefined =>
  endings.find(([ending]) => ending.test(output))?.[1]();

export function kindOf(output: string): Kind {
  if (/\.jpe?g$/i.test(output)) return 'jpeg';
  if (/\.png$/i.test(output)) return 'png';
  if (/^-$|\.raw$/i.test(output) || codesFor(output)) return 'raw';
  throw new UsageError(
    '-o must end in .jpg, .png or .raw, or be - for standard output. For a video file, use `rx-v4l2 record`',
  );
}

/** Requires a pixel format that suits the file's ending, so that clip.mjpg never holds YUYV. */
export function withCodesForFile(
  output: string,
  wishes: CameraConstraints,
  asked?: readonly CodeInput[],
): CameraConstraints {
  const allowed = codesFor(output);
  if (!allowed) return wishes;
  const named = asked?.map((code) => codeName(codeValue(code)));
  const misfit = named?.find((code) => !allowed.includes(code));
  if (misfit)
    throw new UsageError(`${printable(output)} cannot hold ${misfit}. A name that ends in .raw takes any format`);
  // Of all the kinds of YUV, these are the ones that cameras send and other programs read.
  const usual = allowed.filter((code) => traitsOf(code).family !== 'yuv' || traitsOf(code).cell[0] === 2);
  return { ...wishes, code: { exact: named ?? usual } };
}

/** photo.jpg becomes photo-01.jpg, with enough digits to sort. */
export function numbered(output: string, count: number, index: number): string {
  const number = String(index + 1).padStart(String(count).length, '0');
  return count === 1 ? output : output.replace(/(?=\.\w+$)/, `-${number}`);
}

export interface Output {
  /** `index` counts the frames or the photos from 0. */
  write(bytes: Uint8Array, index: number): void;
  close(): void;
}

/** Nothing is opened until there is something to write, so a capture that fails leaves an old file as it was. */
export function outputTo(terminal: Terminal, output: string, count: number): Output {
  const isRaw = kindOf(output) === 'raw';
  let fd: number | undefined;
  return {
    write(bytes, index) {
      if (output === '-') return terminal.write(bytes);
      try {
        if (isRaw) writeAll((fd ??= openSync(output, 'w')), bytes);
        else replaceFile(numbered(output, count, index), bytes);
      } catch (error) {
        const { errno = 0, message } = error as NodeJS.ErrnoException;
        const reason = getSystemErrorMap().get(errno)?.join(': ') ?? message;
        throw new Failure(`Cannot write ${printable(output)}: ${reason}`);
      }
    },
    close: () => void (fd !== undefined && closeSync(fd)),
  };
}
