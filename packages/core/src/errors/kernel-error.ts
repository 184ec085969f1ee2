import { errno } from '@rx-v4l2/ioctl';
import type { Finding } from '../values/finding';
import { printable } from '../values/text';
import { V4l2Error, type V4l2ErrorKind } from './v4l2-error';

export interface Circumstances {
  readonly path: string;
  /** `'ioctl'` unless given. */
  readonly syscall?: string;
  readonly request?: string;
  /** Which part of the device, such as `pad 0`. */
  readonly part?: string;
  /** Replaces the general advice for the errno. */
  readonly advice?: string;
  readonly kind?: V4l2ErrorKind;
  readonly findings?: readonly Finding[];
}

type Meaning = readonly [V4l2ErrorKind, string];

const errnoNames = new Map<number, string>(Object.entries(errno).map(([name, value]) => [-value, name]));

const gone: Meaning = ['disconnected', 'The device is gone. Open it again when it is back; watchDevices() tells when.'];
const missing: Meaning = ['not-found', 'There is no such device. devices() or `rx-v4l2 list` shows what there is.'];
const forbidden: Meaning = [
  'permission',
  'This user may not read and write the node. Join its group, usually with `sudo usermod -aG video $USER`, and log in again.',
];
const unsupported: Meaning = ['unsupported', 'The driver does not implement this request.'];
const busy: Meaning = ['busy', 'The device is streaming, or another handle owns its buffers. Stop that stream first.'];

const whenOpening: Partial<Record<string, Meaning>> = {
  ENOENT: missing,
  ENOTDIR: missing,
  EACCES: forbidden,
  EPERM: forbidden,
  ENODEV: gone,
  ENXIO: gone,
  ESHUTDOWN: gone,
  EBUSY: busy,
  ENOTTY: [
    'invalid-argument',
    'This is not a V4L2 device node. Those are /dev/video*, /dev/v4l-subdev* and /dev/media*.',
  ],
};

const afterOpening: Partial<Record<string, Meaning>> = {
  ENOTTY: unsupported,
  EOPNOTSUPP: unsupported,
  EINVAL: ['invalid-argument', 'The driver refused these values. List what it offers with modes() or controls().'],
  ERANGE: ['invalid-argument', "The value is outside the driver's range."],
  EBUSY: busy,
  EPERM: [
    'read-only',
    "The driver made this node read-only, whatever the file's permissions. Formats can still be tried here, but must be set through its video node.",
  ],
  EACCES: ['permission', 'The driver does not allow this now.'],
  ENODEV: gone,
  ENOMEM: [
    'io',
    'The driver has no memory for the buffers. Ask for a smaller size, or reserve more with the boot option cma=.',
  ],
  ETIMEDOUT: [
    'io',
    'The device did not answer. If that goes on, its firmware has hung: unplug it and plug it in again.',
  ],
};

function meaningOf(code: string, syscall: string): Meaning {
  if (code === 'ENOSYS' && syscall !== 'ioctl') {
    return [
      'unsupported',
      `V4L2 needs Linux on x86, ARM, RISC-V or LoongArch, and this is ${process.platform} on ${process.arch}. ` +
        'Elsewhere, pass a fake from @rx-v4l2/testing as { kernel }.',
    ];
  }
  const known = (syscall === 'open' ? whenOpening : afterOpening)[code];
  return known ?? ['io', "The kernel's log (dmesg) may say more."];
}

/** `result` is a negative errno. */
export function kernelError(result: number, circumstances: Circumstances): V4l2Error {
  const { path, syscall = 'ioctl', request, part } = circumstances;
  const code = errnoNames.get(result) ?? `errno ${-result}`;
  const [kind, usualAdvice] = meaningOf(code, syscall);
  const advice = circumstances.advice ?? usualAdvice;
  const where = printable(part ? `${path} ${part}` : path);
  return new V4l2Error(`${where}: ${request ?? syscall}: ${code}. ${advice}`, {
    ...circumstances,
    kind: circumstances.kind ?? kind,
    advice,
    code,
    errno: result,
    syscall,
  });
}

export function hasKind(error: unknown, ...kinds: V4l2ErrorKind[]): error is V4l2Error {
  return error instanceof V4l2Error && kinds.includes(error.kind);
}
