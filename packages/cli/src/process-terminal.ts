import { fstatSync } from 'node:fs';
import { linuxKernel } from '@rx-v4l2/ioctl';
import type { Terminal } from './terminal';
import { writeAll } from './write';

const [OUT, ERR] = [1, 2];
const reader = new AbortController();

/** Node's stream is made only for what may be a terminal, because making it is slow and sets a pipe non-blocking. */
function terminalAt(fd: number): NodeJS.WriteStream | undefined {
  // After a plain fstat of a pipe, Node's next import does not follow symbolic links, which pnpm's packages need.
  if (!fstatSync(fd, { bigint: true }).isCharacterDevice()) return undefined;
  const stream = fd === OUT ? process.stdout : process.stderr;
  return stream.isTTY ? stream : undefined;
}

const [outTerminal, errTerminal] = [terminalAt(OUT), terminalAt(ERR)];

function send(fd: number, stream: NodeJS.WriteStream | undefined, data: string | Uint8Array): void {
  if (stream) stream.write(data);
  else writeAll(fd, typeof data === 'string' ? Buffer.from(data) : data);
}

function err(text: string): void {
  try {
    send(ERR, errTerminal, text);
  } catch {
    // Remarks that nobody reads are no reason to stop.
  }
}

function out(data: string | Uint8Array): void {
  try {
    send(OUT, outTerminal, data);
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    // A reader that has had enough, such as `head`, is no failure. The command may not be listening for that yet.
    if (code === 'EPIPE') return void setImmediate(() => reader.abort());
    err(`rx-v4l2: cannot write the result: ${message}\n`);
    process.exit(1);
  }
}

const INTERRUPTS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
/** Under npx one Ctrl-C arrives twice: from the terminal, and from npx. */
const REPEAT_MS = 1000;

/** A second Ctrl-C, a moment later, kills the command as usual. */
function catchInterrupt(): AbortSignal {
  const interrupt = new AbortController();
  function release(): void {
    for (const name of INTERRUPTS) process.off(name, onSignal);
  }
  function onSignal(): void {
    interrupt.abort();
    setTimeout(release, REPEAT_MS).unref();
  }
  for (const name of INTERRUPTS) process.on(name, onSignal);
  return interrupt.signal;
}

export const terminal: Terminal = {
  kernel: linuxKernel,
  input: () => process.stdin,
  out,
  write: out,
  err,
  colour: outTerminal !== undefined && !process.env.NO_COLOR && process.env.TERM !== 'dumb',
  isOutInteractive: outTerminal !== undefined,
  isErrInteractive: errTerminal !== undefined,
  readerLeft: reader.signal,
  catchInterrupt,
};
