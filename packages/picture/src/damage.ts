import { pictureError } from './picture-error';

/** This frame cannot be read, though the next one may be. The message finishes the sentence "It is damaged: ...". */
export class DamagedFrame extends Error {}

/** Some cameras spoil most of their frames, and are still of use. One that sends nothing else must not look like those. */
const LONGEST_MS = 5000;
/** It takes this many too, for a slow camera's sake. Where timestamps stand still, they decide alone. */
const LEAST_IN_A_ROW = 30;

/**
 * Counts the damaged frames of one stream. The command's raw output shares it.
 *
 * @internal
 */
export class DamageCount {
  private count = 0;
  private since = 0;
  private reason = '';
  private hadPicture = false;

  /** A good frame ends the run of damaged ones. */
  addPicture(): void {
    this.count = 0;
    this.hadPicture = true;
  }

  /** Throws when there has been nothing else for too long. `timestamp` is the frame's. */
  addDamaged(reason: string, timestamp: number): void {
    if (this.count === 0) this.since = timestamp;
    this.count++;
    this.reason = reason;
    const elapsed = timestamp - this.since;
    const isWithinTime = elapsed > 0 && elapsed < LONGEST_MS;
    if (this.count >= LEAST_IN_A_ROW && !isWithinTime) throw this.error();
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
