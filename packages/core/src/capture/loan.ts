import type { Emit } from '../runtime/scope';
import type { CapturedFrame } from './frame';

/** What a frame has for planes once they have gone back. Any use of it throws. */
const RETURNED = new Proxy([] as unknown as CapturedFrame['planes'], {
  get() {
    throw new Error(
      'This frame was lent, and its bytes have gone back to the driver. Use or copy them before the subscriber ' +
        'returns, or leave out { lend: true }.',
    );
  },
});

/** Emits a frame whose bytes are the driver's. Afterwards it loses its planes, or it would quietly show a later picture. */
export function lend(frame: CapturedFrame, emit: Emit<CapturedFrame>): void {
  const loan: { lent?: true; planes: CapturedFrame['planes'] } = frame;
  loan.lent = true;
  try {
    emit(frame);
  } finally {
    loan.planes = RETURNED;
  }
}
