import { negotiate, withVideoNode } from '@rx-v4l2/core';
import { lastValueFrom, map, skip, switchMap, take, toArray } from 'rxjs';
import { median, report, round } from './measure';

const [RATE, WORK_MS, FRAMES] = [30, 100, 40];

/** How old each frame is when it reaches a subscriber that then works, in frame times. */
function ages(path: string, newestOnly: boolean): Promise<number[]> {
  const wish = { code: { exact: 'GREY' }, width: { exact: 320 }, frameRate: { exact: RATE } } as const;
  return lastValueFrom(
    withVideoNode(path, (video) => negotiate(video, wish).pipe(switchMap(() => video.frames({ newestOnly })))).pipe(
      map(({ timestamp }) => {
        const age = Number(process.hrtime.bigint()) / 1e6 - timestamp;
        Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, WORK_MS);
        return (age * RATE) / 1000;
      }),
      skip(10),
      take(FRAMES),
      toArray(),
    ),
  );
}

export async function freshness(path: string): Promise<void> {
  const [plain, newest] = [await ages(path, false), await ages(path, true)];
  const detail = `median ${round(median(newest))}; without it, median ${round(median(plain))}`;
  report(`newestOnly, ${WORK_MS} ms of work: greatest age in frame times`, Math.max(...newest), detail, 2);
}
