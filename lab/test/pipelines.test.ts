import './support/runner';
import { writeFileSync } from 'node:fs';
import { applyPlan, checkPipeline, planPipeline, toShellScript, withMedia } from '@rx-v4l2/core';
import { first, share, take } from 'rxjs';
import { all, exactly, failure, last } from '../../test-support/observe';
import { captures, enterState, requests, states, trueReasons } from '../../test-support/random';
import { has, mediaOf, nodeNamed, reset, run, setUp, streamedBytes, v4l2ctl, vimc } from './support/guest';
import { sample, sized } from './support/sweep';

const COUNT = sized({ short: 12, sweep: 100 });
const rgb = { to: 'RGB/YUV Capture', constraints: { code: { exact: 'RGB3' }, ...exactly(640, 360) } };
const bayer = { to: 'Raw Capture 1', constraints: { code: { exact: 'BA10' }, ...exactly(320, 200) } };
const printed = () =>
  [
    run('media-ctl', '-d', mediaOf('vimc'), '-p'),
    ...captures.map((name) => v4l2ctl(nodeNamed(name), '--get-fmt-video')),
  ].join('');

function runScript(plan) {
  writeFileSync('/run/plan.sh', toShellScript(plan));
  run('sh', '/run/plan.sh');
}

describe('vimc, as it boots', () => {
  beforeEach(() => reset('vimc'));

  it.each(
    sample(
      [
        ['RGB3', rgb, 640 * 360 * 3],
        ['RGB3 from Sensor B', { ...rgb, from: 'Sensor B' }, 640 * 360 * 3],
        ['Bayer', bayer, 320 * 200 * 2],
      ],
      2,
    ),
  )('streams %s after one request, and its script gives the same state', async (_, request, bytes) => {
    const boot = printed();
    expect(streamedBytes(request.to)).toBe(0);
    const plan = await last(vimc((media) => planPipeline(media, request).pipe(first())));
    await setUp(request);
    expect(streamedBytes(request.to)).toBe(bytes);
    const applied = printed();

    reset('vimc');
    expect(printed()).toBe(boot);
    runScript(plan);
    expect(printed()).toBe(applied);
  });

  it('is the same after all planning, and after an apply that fails because it streams', async () => {
    await setUp({ ...rgb, constraints: exactly(64, 48) });
    const before = printed();
    expect((await all(vimc((media) => planPipeline(media, rgb)))).length).toBeGreaterThan(20);
    expect(printed()).toBe(before);

    const frames = vimc((media) => media.videoNode(rgb.to).frames()).pipe(share());
    const streaming = frames.subscribe();
    await last(frames.pipe(take(1)));
    const kinds = [];
    for (const request of [rgb, { ...rgb, from: 'Sensor B' }])
      kinds.push((await failure(vimc((media) => planPipeline(media, request).pipe(applyPlan(media))))).kind);
    const after = printed();
    streaming.unsubscribe();
    await last(vimc((media) => media.inspect()));
    expect([kinds, after]).toEqual([['busy', 'busy'], before]);
  });

  it(`takes ${COUNT} random requests in a row: each streams, or fails for a true reason`, async () => {
    // In Linux 6.1 the debayer lets its output code be set.
    const debayered = process.env.LAB_PROFILE === '6.1' ? ['RGB3', 'BGR3'] : ['RGB3'];
    let streamed = 0;
    for (const request of requests(COUNT)) {
      const reasons = trueReasons(request, debayered);
      const outcome = await setUp(request).catch((error) => error);
      if (reasons.length > 0) {
        expect(reasons).toContain(outcome.constraint);
        continue;
      }
      expect({ request, bytes: streamedBytes(request.to) }).toEqual({
        request,
        bytes: outcome.result?.planes[0].sizeImage ?? outcome,
      });
      for (const side of ['width', 'height']) {
        const { exact, min = exact ?? 0, max = exact ?? Infinity } = request.constraints[side];
        expect(outcome.result[side] >= min && outcome.result[side] <= max).toBe(true);
      }
      streamed++;
    }
    expect(streamed).toBeGreaterThan(0.4 * COUNT);
    expect(streamed).toBeLessThan(0.9 * COUNT);
  });

  it(`starts exactly when checkPipeline finds nothing, in ${COUNT} random states`, async () => {
    let started = 0;
    for (const state of states(COUNT)) {
      const findings = await last(
        vimc((media) => enterState(media, state).then(() => last(checkPipeline(media, { to: state.to })))),
      );
      const starts = streamedBytes(state.to) > 0;
      expect({ state, starts: findings.length === 0 }).toEqual({ state, starts });
      started += Number(starts);
    }
    expect(Math.min(started, COUNT - started)).toBeGreaterThan(0.2 * COUNT);
  });
});

if (has.bench) {
  it.each([{ exact: 24 }, { min: 40 }, { max: 10 }])(
    "a script reaches imx219's rate of %j as applyPlan does",
    async (frameRate) => {
      const request = { to: { entity: 'imx219 9-0010', pad: 0 }, constraints: { ...exactly(1920, 1080), frameRate } };
      const board = (use) => last(withMedia(mediaOf('sensor-bench'), use));
      const blanking = () => Number(v4l2ctl(nodeNamed('imx219 9-0010'), '-C', 'vertical_blanking').split(' ')[1]);
      const plan = await board((media) => planPipeline(media, request).pipe(first()));
      // The lab's media-ctl is older than streams, and the router's side branch needs them.
      runScript({ ...plan, steps: plan.steps.filter((step) => !step.side) });
      const scripted = blanking();
      await board((media) => planPipeline(media, request).pipe(applyPlan(media)));
      expect(Math.abs(blanking() - scripted)).toBeLessThanOrEqual(1);
      expect(Math.abs(182_400_000 / 3448 / (1080 + scripted) / Object.values(frameRate)[0] - 1)).toBeLessThan(0.002);
    },
  );
}
