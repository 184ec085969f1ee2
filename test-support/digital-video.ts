// vivid's HDMI input, on any architecture of the lab.
import { execFileSync } from 'node:child_process';
import {
  applyPlan,
  devices,
  negotiate,
  planPipeline,
  toFrameRate,
  toShellScript,
  withMedia,
  withVideoNode,
} from '@rx-v4l2/core';
import { first, of, take } from 'rxjs';
import { all, exactly, failure, last } from './observe';

const NAME = 'vivid-000-vid-cap';
const [SIGNAL, NO_SIGNAL] = [{ mode: 4 }, { mode: 1 }];

export function digitalVideo() {
  const paths = {};
  const v4l2ctl = (...args) => execFileSync('v4l2-ctl', ['-d', paths.node, ...args], { encoding: 'utf8' });
  const video = (use) => withVideoNode(paths.node, use);
  const media = (use) => withMedia(paths.media, use);
  const state = () => v4l2ctl('--get-input', '--get-fmt-video', '--get-parm');
  const request = (constraints) => ({ to: paths.node, input: 3, constraints: { code: 'YUYV', ...constraints } });

  /** Has the HDMI input see a signal that it is not set to, and goes back to the webcam input. */
  async function send({ mode }) {
    const menu = await all(video((node) => node.controlMenu('dv_timings')));
    v4l2ctl('--set-input=3');
    v4l2ctl('--set-dv-bt-timings', 'index=0');
    v4l2ctl(
      '-c',
      `dv_timings_signal_mode=${SIGNAL.mode},dv_timings=${menu.find(({ name }) => name === '1920x1080p50').index}`,
    );
    v4l2ctl('-c', `dv_timings_signal_mode=${mode}`);
    v4l2ctl('--set-input=0');
  }

  beforeAll(async () => {
    const present = await all(devices());
    const node = present.find(({ name }) => name === NAME);
    paths.node = node.path;
    paths.media = present.find(({ role, busInfo }) => role === 'media' && busInfo === node.busInfo).path;
  });

  it('a plan selects the input, follows its signal and crops it to shape, and so does its script', async () => {
    await send(SIGNAL);
    const before = state();
    const plan = await last(media((device) => planPipeline(device, request(exactly(720, 720))).pipe(first())));
    expect(state()).toBe(before);
    const { result } = await last(media((device) => of(plan).pipe(applyPlan(device))));
    const framing = () =>
      v4l2ctl('--get-dv-timings', '--get-selection=target=crop') + v4l2ctl('--get-selection=target=compose');
    const applied = framing();
    expect(applied).toMatch(/Left 420, Top 0, Width 1080, Height 1080/);
    expect(applied).toMatch(/Active width: 1920/);
    expect(toFrameRate(result.interval)).toBeCloseTo(50);
    expect((await last(video((node) => node.frames().pipe(take(1))))).format).toMatchObject({
      width: 720,
      height: 720,
    });
    await send(SIGNAL);
    execFileSync('sh', ['-c', toShellScript(plan)]);
    expect(framing()).toBe(applied);
  });

  it('negotiate takes the size of the signal on the selected input', async () => {
    await send(SIGNAL);
    const inputs = await all(video((node) => node.inputs()));
    expect(inputs.map(({ digital }) => digital)).toEqual([false, false, false, true]);
    await last(video((node) => node.setInput(inputs[3].name)));
    expect(await last(video((node) => node.getInput()))).toEqual(inputs[3]);
    expect(await last(video((node) => negotiate(node, { code: 'YUYV' })))).toMatchObject({ width: 1920, height: 1080 });
    expect(await last(video((node) => node.getDvTimings()))).toEqual(
      await last(video((node) => node.queryDvTimings())),
    );
  });

  it('no signal is an error that says so, and leaves the input as it was', async () => {
    await send(SIGNAL);
    const plan = await last(media((device) => planPipeline(device, request({})).pipe(first())));
    await send(NO_SIGNAL);
    const before = state();
    for (const plans of [(device) => planPipeline(device, request({})), () => of(plan)]) {
      const error = await failure(media((device) => plans(device).pipe(applyPlan(device))));
      expect(error).toMatchObject({
        kind: 'no-signal',
        leftChanged: [],
        message: expect.stringContaining('no signal'),
      });
      expect(state()).toBe(before);
    }
    expect(() => execFileSync('sh', ['-c', toShellScript(plan)], { stdio: 'pipe' })).toThrow('has no 1920x1080 signal');
    v4l2ctl('--set-input=0');
  });
}
