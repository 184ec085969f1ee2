import { pictureError } from './picture-error';

/** This frame cannot be read, though the next one may be. The message finishes the sentence "It is damaged: ...". */
export class DamagedFrame extends Error {}

/** A second's worth. A camera that sends nothing else must not look like one that is about to. */
const MOST_IN_A_ROW = 30;

/** Counts the damaged frames of one stream. */
export class DamageCount {
  private count = 0;
  private reason = '';
  private hadPicture = false;

  addPicture(): void {
    [this.count, this.hadPicture] = [0, true];
  }

  /** Throws anything but a damaged frame's error again, and throws when there have been too many of those. */
  addFailure(error: unknown): void {
    if (!(error instanceof DamagedFrame)) throw error;
    this.reason = error.message;
    if (++this.count === MOST_IN_A_ROW) throw this.error();
  }

  /** At the end of the stream: throws if there were frames, and none could be used. */
  checkEnd(): void {
    if (this.count > 0 && !this.hadPicture) throw this.error();
  }

  private error(): Error {
    const which = this.count === 1 ? 'The only frame was damaged' : `${this.count} frames in a row were damaged`;
    const advice = 'Check the cable, or ask for another format or a smaller size.';
    return pictureError('damaged', new Error(`${which}: ${this.reason}. ${advice}`));
  }
}
