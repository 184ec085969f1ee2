import { writeFileSync } from 'node:fs';
import { toVideo } from '@rx-v4l2/picture';
import { from, Subject } from 'rxjs';
import { all } from '../../../test-support/observe';
import {
  decode,
  greyFrames,
  h264Frames,
  isAlive,
  probe,
  scratchFolder,
  standIn,
  timesEvery,
  until,
} from '../../../test-support/video';

const folder = scratchFolder();

function stored(name, pieces) {
  writeFileSync(`${folder}/${name}`, Buffer.concat(pieces));
  return `${folder}/${name}`;
}

/** Sends each frame only when those before it are out, but for the `held` newest. So none can be dropped. */
async function inStep(frames, options, held) {
  const source = new Subject();
  const chunks = [];
  let isComplete = false;
  source.pipe(toVideo(options)).subscribe({ next: (chunk) => chunks.push(chunk), complete: () => (isComplete = true) });
  for (const [at, frame] of frames.entries()) {
    source.next(frame);
    await until(() => chunks.length === at + 1 - held);
  }
  source.complete();
  await until(() => isComplete);
  return chunks;
}

const times = timesEvery(250, 12);

it('emits MP4 one frame behind, which a viewer can join at any keyframe', async () => {
  const chunks = await inStep(greyFrames(times), {}, 1);
  expect(chunks.map(({ timestamp }) => timestamp)).toEqual(times);
  const whole = stored(
    'whole.mp4',
    chunks.map(({ data }) => data),
  );
  expect(probe(whole)).toMatchObject({ duration: 3000, keyframes: [0, 2000], profile: 'High' });
  expect(chunks[0].codec).toMatch(/^avc1\.6400[0-9a-f]{2}$/);

  const late = chunks.slice(chunks.findLastIndex(({ keyframe }) => keyframe));
  const joined = decode(stored('late.mp4', [late[0].header, ...late.map(({ data }) => data)]));
  expect(joined).toEqual(decode(whole).slice(8));
});

it('emits each frame of bare H.264 whole and at once, in the profile that WebRTC needs', async () => {
  const chunks = await inStep(greyFrames(times), { format: 'h264' }, 0);
  expect(chunks.map(({ timestamp }) => timestamp)).toEqual(times);
  expect(chunks.flatMap(({ keyframe }, at) => (keyframe ? at : []))).toEqual([0, 8]);
  const late = stored(
    'late.h264',
    chunks.slice(8).map(({ data }) => data),
  );
  expect([probe(late).profile, decode(late).length]).toEqual(['Constrained Baseline', 4]);
});

it("gives every keyframe of a camera's own H.264 the parameter sets that it sent once", async () => {
  const chunks = await all(from(h264Frames(20)).pipe(toVideo({ format: 'h264' })));
  const [whole, late] = [0, 10].map((start) =>
    decode(
      stored(
        'own.h264',
        chunks.slice(start).map(({ data }) => data),
      ),
    ),
  );
  expect([whole.length, late]).toEqual([20, whole.slice(10)]);
});

it('ends ffmpeg at an unsubscribe', async () => {
  const { ffmpeg, runs } = standIn(folder);
  const source = new Subject();
  const next = jest.fn();
  const subscription = source.pipe(toVideo({ ffmpeg, format: 'h264' })).subscribe(next);
  source.next(greyFrames([0])[0]);
  await until(() => next.mock.calls.length > 0);
  expect(isAlive(runs().at(-1).pid)).toBe(true);
  subscription.unsubscribe();
  expect(source.observed).toBe(false);
  await until(() => !isAlive(runs().at(-1).pid));
});
