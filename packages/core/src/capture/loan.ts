import type { Emit } from '../runtime/scope';
import type { CapturedFrame } from './frame';

/** Emits a frame whose bytes are the driver's. Afterwards its `planes` throws, or it would quietly show a later picture. */
export function lend(
  { planes, format, sequence, timestamp, dropped, error }: CapturedFrame,
  emit: Emit<CapturedFrame>,
): void {
  let isOver = false;
  const frame: CapturedFrame = {
    get planes() {
      if (!isOver) return planes;
      throw new Error(
        'This frame was lent, and its bytes have gone back to the driver. Use or copy them before the subscriber ' +
          'returns, or leave out { lend: true }.',
      );
    },
    format,
    sequence,
    timestamp,
    dropped,
    error,
    lent: true,
  };
  try {
    emit(frame);
  } finally {
    isOver = true;
  }
}
