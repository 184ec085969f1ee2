import { readFileSync, writeFileSync } from 'node:fs';
import { camera } from '@rx-v4l2/core';
import { first, lastValueFrom } from 'rxjs';
import { median, repeat, report, round, time } from './measure';
import { withShell } from './shell';

const ROUNDS = 5;
const LOG = '/run/requests';

async function cost(work: () => unknown): Promise<{ requests: number; ms: number }> {
  writeFileSync(LOG, '');
  const ms = await time(work);
  return { requests: readFileSync(LOG, 'utf8').split('\n').length - 1, ms };
}

/** What it takes to get a first frame from a webcam that needs 40 ms for each request. */
export const startUp = (): Promise<void> => withShell(compare);

async function compare(run: (script: string) => Promise<string>): Promise<void> {
  const [pid, device = ''] = (await run(`usb-camera --delay 40 --log ${LOG}`)).split(' ');
  const v4l2ctl = (...args: string[]): Promise<string> => run(`v4l2-ctl -d ${device} ${args.join(' ')} 2>&1`);
  const format = 'width=1280,height=720,pixelformat=MJPG';
  const stream = (): Promise<string> => v4l2ctl(`-v${format}`, '-p15', '--stream-mmap', '--stream-count=1');
  const reset = (): Promise<string> => v4l2ctl('-vwidth=640,height=480,pixelformat=YUYV');
  const photo = (): Promise<unknown> =>
    lastValueFrom(camera({ device, width: 1280, height: 720, frameRate: 15 }).pipe(first()));
  try {
    // v4l2-ctl lists the controls, which the driver asks the camera for only once.
    await v4l2ctl('--get-fmt-video');
    const trial = await cost(() => v4l2ctl(`--try-fmt-video=${format}`));
    const theirs = await cost(stream);
    await reset();
    const ours = await cost(photo);
    const detail = `v4l2-ctl makes ${theirs.requests}, and a trial is ${trial.requests}; ${round(ours.ms)} ms and ${round(theirs.ms)} ms`;
    report('camera() to its first frame: USB requests', ours.requests, detail, theirs.requests + trial.requests);
    report(
      "camera() to its first frame: times v4l2-ctl's time",
      ours.ms / theirs.ms,
      'the first in this process',
      1.75,
    );
    const ratios = await repeat(ROUNDS, async () => {
      await reset();
      const peer = await time(stream);
      await reset();
      return (await time(photo)) / peer;
    });
    report("camera() to its first frame: times v4l2-ctl's time", median(ratios), `the median of ${ROUNDS} more`, 1.75);
  } finally {
    process.kill(Number(pid));
  }
}
