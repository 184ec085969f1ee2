// One ffmpeg as a child process: its input, its output, and why it ended.
import { spawn, type ChildProcessWithoutNullStreams } from 'node:child_process';
import { printable } from '@rx-v4l2/core';
import { pictureError } from '../picture-error';

/** The end of what ffmpeg says names the cause. */
const CHARACTERS_KEPT = 2000;
const LINES_SHOWN = 6;

function startError(program: string, cause: NodeJS.ErrnoException): Error {
  const name = `"${printable(program)}"`;
  const reason = cause.code === 'ENOENT' ? `${name} was not found` : `${name} did not start (${cause.code})`;
  const advice = 'Install it, for example with "sudo apt install ffmpeg", or give its path as the option ffmpeg.';
  return pictureError('missing-ffmpeg', new Error(`Video needs ffmpeg, and ${reason}. ${advice}`, { cause }));
}

export class Ffmpeg {
  /** Settles once the process is gone and all its output is read, with an error unless it did its work. */
  readonly outcome: Promise<Error | undefined>;
  private readonly child: ChildProcessWithoutNullStreams;
  private said = '';
  private hasAllInput = false;
  private isGone = false;
  private reasonForKill?: string;

  constructor(program: string, args: readonly string[], onOutput: (bytes: Buffer) => void) {
    try {
      // In a process group of its own, Ctrl-C does not reach it, and it can still finish the video.
      this.child = spawn(program, args, { detached: true });
    } catch (error) {
      throw startError(program, error as NodeJS.ErrnoException);
    }
    this.outcome = new Promise((resolve) => {
      this.child.on('error', (error) => resolve(startError(program, error)));
      this.child.on('close', (code, signal) => {
        this.isGone = true;
        resolve(code === 0 && this.hasAllInput && !this.reasonForKill ? undefined : this.endError(code, signal));
      });
    });
    // With no descriptors left, a child has no pipes at all.
    if (this.child.pid === undefined) return;
    // A write fails when ffmpeg has died, and `outcome` says more about that.
    this.child.stdin.on('error', () => undefined);
    this.child.stdout.on('data', onOutput);
    this.child.stderr.setEncoding('utf8').on('data', (text: string) => {
      this.said = (this.said + text).slice(-CHARACTERS_KEPT);
    });
  }

  /** Resolves when ffmpeg has taken the bytes, or never will. */
  write(pieces: readonly Uint8Array[]): Promise<void> {
    if (this.child.pid === undefined) return Promise.resolve();
    const { stdin } = this.child;
    return new Promise((resolve) => {
      stdin.cork();
      for (const [index, piece] of pieces.entries()) {
        stdin.write(piece, index === pieces.length - 1 ? () => resolve() : undefined);
      }
      stdin.uncork();
    });
  }

  endInput(): void {
    this.hasAllInput = true;
    if (this.child.pid !== undefined) this.child.stdin.end();
  }

  /** Ends its whole group, since `program` may be a script that started the real one. */
  kill(reason: string): void {
    this.reasonForKill ??= reason;
    if (this.isGone || this.child.pid === undefined) return;
    try {
      process.kill(-this.child.pid, 'SIGKILL');
    } catch {
      // It has ended already.
    }
  }

  /** An error that has what ffmpeg said. `what` finishes the sentence "ffmpeg ...". */
  error(what: string): Error {
    const lines = this.said.split(/[\r\n]+/).filter((line) => line.trim() !== '');
    const words = lines.slice(-LINES_SHOWN).map((line) => `\n  ${printable(line)}`);
    const message = `ffmpeg ${what}${words.length > 0 ? `. It said:${words.join('')}` : ', and said nothing.'}`;
    return pictureError('ffmpeg-failed', new Error(message));
  }

  private endError(code: number | null, signal: string | null): Error {
    if (this.reasonForKill) return this.error(`was stopped because ${this.reasonForKill}`);
    if (signal) return this.error(`was killed by ${signal}`);
    return this.error(code === 0 ? 'ended before the video did' : `ended with status ${code}`);
  }
}
