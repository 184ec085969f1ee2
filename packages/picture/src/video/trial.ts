// ffmpeg lists every encoder that it was built with, whatever the machine has. Only a trial shows which one works.
import { EncoderProcess } from './encoder-process';
import { argumentsFor, hardwareHere, software, type Encoder, type Encoding } from './encoders';
import type { EncodedFrame } from './h264';

const FRAMES = 3;
const LONGEST_MS = 5000;
const MID_GREY = 128;

/** By ffmpeg's command line, for as long as the process lives. */
const verdicts = new Map<string, boolean>();

async function passes(encoder: Encoder, encoding: Encoding, signal: AbortSignal): Promise<boolean> {
  const frames: EncodedFrame[] = [];
  const trial = new EncoderProcess(encoder, encoding, (frame) => frames.push(frame));
  const stop = (): void => trial.kill('its trial is over');
  const timer = setTimeout(stop, LONGEST_MS);
  signal.addEventListener('abort', stop);

  const { width, height, gap } = encoding.track;
  const pieces = [Buffer.alloc(1.5 * width * height, MID_GREY)];
  for (let index = 0; index < FRAMES; index++) {
    const time = index * Math.ceil(gap);
    void trial.write({ pieces, keyframe: true, stamp: { time, usualGap: gap, timestamp: time, index } });
  }
  trial.end();
  const error = await trial.outcome;
  clearTimeout(timer);
  signal.removeEventListener('abort', stop);
  return !error && frames.length === FRAMES && frames[0]?.keyframe === true;
}

/** The first hardware encoder that encodes a few frames of this size, or else the software one. */
export async function chooseEncoder(encoding: Encoding, signal: AbortSignal): Promise<Encoder> {
  const plain: Encoding = { ...encoding, filters: [], track: { ...encoding.track, ...encoding.size, content: 'i420' } };
  for (const encoder of hardwareHere()) {
    const key = JSON.stringify([plain.ffmpeg, plain.size, argumentsFor(encoder, plain)]);
    const works = verdicts.get(key) ?? (await passes(encoder, plain, signal));
    if (signal.aborted) break;
    verdicts.set(key, works);
    if (works) return encoder;
  }
  return software;
}
