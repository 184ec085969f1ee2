import { linuxKernel } from '@rx-v4l2/ioctl';
import type { Terminal } from './terminal';

const reader = new AbortController();

// A reader that has had enough, such as `head`, is no failure.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code === 'EPIPE') return reader.abort();
  process.stderr.write(`rx-v4l2: cannot write the result: ${error.message}\n`);
  process.exit(1);
});

export const terminal: Terminal = {
  kernel: linuxKernel,
  input: () => process.stdin,
  out: (text) => process.stdout.write(text),
  write: (bytes) => process.stdout.write(bytes),
  err: (text) => process.stderr.write(text),
  colour: process.stdout.isTTY && !process.env.NO_COLOR && process.env.TERM !== 'dumb',
  isOutInteractive: process.stdout.isTTY,
  get isErrInteractive() {
    return process.stderr.isTTY;
  },
  readerLeft: reader.signal,
};
