import { printable } from '@rx-v4l2/core';
import type { Observer } from 'rxjs';
import { join } from '../bytes';
import { pictureError } from '../picture-error';
import type { Fragment } from './fragmenter';
import { mp4Header } from './mp4';
import { RecordingFile } from './recording-file';

/** What a recording holds so far. */
export interface VideoProgress {
  /** In milliseconds. */
  readonly duration: number;
  /** How many frames it has. */
  readonly frames: number;
  /** How many frames were left out, because they were damaged, or the encoder or the disk was behind. */
  readonly dropped: number;
  /** The file's size. */
  readonly bytes: number;
}

/** A memory card can stall for seconds. Past this, frames are dropped. */
const MOST_UNWRITTEN_BYTES = 16 * 1024 * 1024;

/** Writes fragments to a file in order. It reports its end, or an error, only once the file is closed. */
export class Recording implements Observer<Fragment> {
  private readonly file: RecordingFile;
  private work = Promise.resolve();
  private unwrittenBytes = 0;
  private frames = 0;
  private isClosed = false;

  constructor(
    private readonly name: string,
    private readonly output: Observer<VideoProgress>,
  ) {
    this.file = new RecordingFile(name);
  }

  get hasRoom(): boolean {
    return this.unwrittenBytes < MOST_UNWRITTEN_BYTES;
  }

  next({ pieces, first, last, count, end }: Fragment): void {
    const bytes = join(this.frames === 0 ? [mp4Header(first), ...pieces] : pieces);
    this.frames += count;
    const progress = { duration: end, frames: this.frames, dropped: last.index + 1 - this.frames };
    this.unwrittenBytes += bytes.length;
    this.enqueue(async () => {
      await this.file.append(bytes);
      this.unwrittenBytes -= bytes.length;
      this.output.next({ ...progress, bytes: this.file.size });
    });
  }

  error(error: unknown): void {
    this.enqueue(() => this.fail(error));
  }

  complete(): void {
    if (this.frames === 0) {
      const message = `"${printable(this.name)}" was not written: the stream ended before a frame that a video can begin with.`;
      return this.error(pictureError('no-frames', new Error(message)));
    }
    this.enqueue(async () => {
      await this.file.close();
      this.output.complete();
    });
  }

  private enqueue(step: () => Promise<void>): void {
    this.work = this.work.then(async () => {
      if (!this.isClosed) await step().catch((error: unknown) => this.fail(error));
    });
  }

  private async fail(error: unknown): Promise<void> {
    this.isClosed = true;
    // The first error is the one that names the cause.
    await this.file.close().catch(() => undefined);
    this.output.error(error);
  }
}
