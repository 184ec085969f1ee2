// The memory of a recording whose encoder takes a tenth of the camera's frames.
import { writeFileSync } from 'node:fs';
import type { Format, Frame } from '@rx-v4l2/core';
import { saveVideo } from '@rx-v4l2/picture';
import { lastValueFrom, map, take, tap, timer } from 'rxjs';
import { report, round } from './measure';

const FORMAT = { code: 'YUYV', width: 640, height: 480 } as Format;
const GAP_MS = 5;
const [EARLY, LATE] = [1000, 10_000];

/** The real ffmpeg, behind a pipe that lets through one frame in the time of ten. */
function slowFfmpeg(folder: string): string {
  const encodedFrameBytes = 1.5 * FORMAT.width * FORMAT.height;
  const bytesASecond = (encodedFrameBytes * 1000) / (10 * GAP_MS);
  writeFileSync(`${folder}/slow-ffmpeg`, `#!/bin/sh\npv -q -B 65536 -L ${bytesASecond} | ffmpeg "$@"\n`, {
    mode: 0o755,
  });
  return `${folder}/slow-ffmpeg`;
}

function frameAt(sequence: number): Frame {
  const plane = Buffer.alloc(2 * FORMAT.width * FORMAT.height, sequence % 256);
  return { planes: [plane], format: FORMAT, sequence, timestamp: performance.now(), dropped: 0, error: false };
}

export async function slowEncoder(folder: string): Promise<void> {
  // The most so far, which does not depend on when garbage was last collected.
  const peaks: number[] = [];
  function measure({ sequence }: Frame): void {
    if (sequence + 1 === EARLY || sequence + 1 === LATE) peaks.push(process.resourceUsage().maxRSS / 1024);
  }
  const frames = timer(0, GAP_MS).pipe(take(LATE), map(frameAt), tap(measure));
  const options = { ffmpeg: slowFfmpeg(folder), hardware: false };
  const progress = await lastValueFrom(frames.pipe(saveVideo(`${folder}/slow.mp4`, options)));
  const [early = NaN, late = NaN] = peaks;
  const detail = `${round(late)} MiB and ${round(early)} MiB; ${progress.frames} frames were kept`;
  report(`Slow encoder: memory at frame ${LATE}, times at ${EARLY}`, late / early, detail, 1.1);
}
