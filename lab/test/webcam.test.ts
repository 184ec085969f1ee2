// The unmodified uvcvideo driver, on the lab's USB camera.
import './support/runner';
import { readFileSync, writeFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { negotiate, withVideoNode } from '@rx-v4l2/core';
import { linuxKernel } from '@rx-v4l2/ioctl';
import { fakeKernel, recordSnapshot, uvcWebcam } from '@rx-v4l2/testing';
import fc from 'fast-check';
import { concat, defer, EMPTY, finalize, merge, repeat, share, switchMap, take, takeUntil, tap } from 'rxjs';
import { all, exactly, failure, last, like } from '../../test-support/observe';
import { webcamContract } from '../../test-support/webcam';
import { descriptors, mappings } from './support/guest';
import { expectSameListing } from './support/listings';
import { sized } from './support/sweep';
import { plug, withUsbCamera } from './support/usb-camera';

const small = (code) => ({ code: { exact: code }, ...exactly(160, 120) });
const stream = (video, code, options) => negotiate(video, small(code)).pipe(switchMap(() => video.frames(options)));

describe('the contract, on uvcvideo', () => {
  let camera;
  beforeAll(() => void (camera = plug()));
  afterAll(() => camera.unplug());
  webcamContract(linuxKernel, () => camera);

  it('lists what v4l2-ctl prints, and what its fake lists', async () => {
    await expectSameListing(camera.video);
    const modes = (path, options) => all(withVideoNode(path, (video) => video.modes(), options));
    expect(await modes('/dev/video0', { kernel: fakeKernel([uvcWebcam()]) })).toEqual(await modes(camera.video));
  });

  it('gives, with newestOnly, the last frame that was filled while the subscriber was busy', async () => {
    const work = () => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 100);
    const frames = await all(
      withVideoNode(camera.video, (video) => stream(video, 'MJPG', { newestOnly: true }).pipe(tap(work), take(8))),
    );
    // Without it, the first six would be the six buffers, in a row.
    expect(frames[5].sequence - frames[0].sequence).toBeGreaterThan(8);
    expect(frames.slice(1).map(({ dropped }, at) => frames[at].sequence + dropped + 1)).toEqual(
      frames.slice(1).map(({ sequence }) => sequence),
    );
  });

  it('gives frames with newestOnly although other code lets every buffer fill', async () => {
    const hog = setInterval(() => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 200));
    const frames = withVideoNode(camera.video, (video) => stream(video, 'MJPG', { newestOnly: true, buffers: 3 }));
    expect(await all(frames.pipe(take(2))).finally(() => clearInterval(hog))).toHaveLength(2);
  });
});

it('steps past a control that the camera refuses to read', () =>
  withUsbCamera(['--stall', 'auto_exposure'], async ({ video: path, media }) => {
    const video = (use) => withVideoNode(path, use);
    const states = await all(video((node) => node.controlStates()));
    expect(states.map(({ key }) => key)).toEqual(expect.arrayContaining(['brightness', 'auto_exposure']));
    expect(states.find(({ key }) => key === 'auto_exposure')).not.toHaveProperty('value');
    const event = video((node) => merge(node.events(), node.setControl('contrast', 7).pipe(switchMap(() => EMPTY))));
    expect(await last(event.pipe(take(1)))).toMatchObject({ value: 7 });
    expect(await last(recordSnapshot(media))).toContain('White Balance Temperature');
    expect((await failure(video((node) => node.getControl('exposure_time_absolute')))).kind).not.toBe('disconnected');
  }));

it('makes no USB request on the event loop, and no frame waits for one', () =>
  withUsbCamera(['--delay', 400, '--log', '/run/requests'], async ({ video: path }) => {
    // The camera logs a request when it answers. One that is answered during a call on the loop was waited for there.
    const answered = () => readFileSync('/run/requests', 'utf8').length;
    const blocking = [];
    const watched =
      (name, call) =>
      (...args) => {
        const [before, start] = [answered(), performance.now()];
        const result = call(...args);
        if (answered() > before && performance.now() - start > 300) blocking.push(`${name} ${args[1]}`);
        return result;
      };
    const kernel = {
      ...linuxKernel,
      ioctl: watched('ioctl', linuxKernel.ioctl),
      poll(...args) {
        const poller = watched('poll', linuxKernel.poll)(...args);
        return { ...poller, arm: watched('arm', poller.arm) };
      },
    };
    const during = [];
    const use = (video) => {
      const frames = stream(video, 'MJPG').pipe(share());
      const sets = concat(...[1, 2, 3].map((value) => video.setControl('brightness', value)));
      const setting = defer(() => {
        const counting = frames.subscribe((frame) => during.push(frame));
        return sets.pipe(finalize(() => counting.unsubscribe()));
      });
      const work = concat(video.controlStates(), frames.pipe(take(1)), setting);
      return merge(video.events(), frames).pipe(takeUntil(all(work)));
    };
    await all(withVideoNode(path, use, { kernel }));
    expect(blocking).toEqual([]);
    // Frames that queued behind the sets would come one for each.
    expect(during.length).toBeGreaterThan(6);
  }));

describe('with faulty firmware', () => {
  it('a camera that falls silent is a timeout', () =>
    withUsbCamera(['--stop-after', 3], async ({ video: path }) => {
      let count = 0;
      const frames = withVideoNode(path, (video) => stream(video, 'MJPG', { timeout: 1500 }));
      const error = await failure(frames.pipe(tap(() => count++)));
      expect([count, error.kind, mappings()]).toEqual([3, 'timeout', 0]);
    }));

  it.each(['MJPG', 'YUYV'])('a cut frame in %s is marked', async (code) => {
    const nodrop = (value) => writeFileSync('/sys/module/uvcvideo/parameters/nodrop', value);
    nodrop('1');
    const frames = await withUsbCamera(['--short-every', 2], ({ video: path }) =>
      all(withVideoNode(path, (video) => stream(video, code).pipe(take(4)))),
    ).finally(() => nodrop('0'));
    expect(frames.map(({ error }) => error)).toEqual(
      frames.map(({ sequence }) => (sequence - frames[0].sequence) % 2 === 1),
    );
  });
});

const MOMENTS = sized({ short: 8, sweep: 50 });

it(`an unplug at any of ${MOMENTS} moments gives disconnected, and leaks nothing`, async () => {
  const phases = {
    open: (video) => video.getFormat(),
    negotiate: (video) => negotiate(video, { width: 320, frameRate: 15 }),
    controls: (video) =>
      concat(video.controlStates(), video.setControls({ auto_exposure: 1, exposure_time_absolute: 9 })),
    streaming: (video) => merge(video.events(), stream(video, 'MJPG')),
  };
  const moments = fc.sample(fc.nat(1000), { numRuns: MOMENTS, seed: 48 });
  const before = [descriptors(), mappings()];
  const outcomes = [];
  for (const [index, moment] of moments.entries()) {
    const phase = Object.keys(phases)[index % 4];
    const camera = plug('--delay', 3);
    // The moment is a number of calls, so it is the same at any speed. The call that it falls on is then in flight.
    let left = moment % { open: 1, negotiate: 6, controls: 30, streaming: 120 }[phase];
    const counted =
      (call) =>
      (...args) => (call(...args), left-- === 0 && camera.pull());
    const kernel = { ...linuxKernel, open: counted(linuxKernel.open), ioctlAsync: counted(linuxKernel.ioctlAsync) };
    const use = (video) =>
      phases[phase](video).pipe(
        tap(() => phase === 'streaming' && (left -= 5) < 0 && camera.pull()),
        repeat({ delay: 1 }),
      );
    const { kind, syscall, leftChanged, message } = await failure(withVideoNode(camera.video, use, { kernel }));
    // A node that went before it was looked for cannot be told from one that never was.
    outcomes.push(
      kind === 'disconnected' || (kind === 'not-found' && syscall === 'open') ? leftChanged : [phase, message],
    );
    await camera.unplug();
  }
  await sleep(200);
  expect(outcomes).toEqual(moments.map(() => []));
  expect([descriptors(), mappings()]).toEqual(before);
});

it('a call that is under way when the camera goes is disconnected', () =>
  withUsbCamera(['--delay', 100], async (camera) => {
    const trial = (video) => {
      setTimeout(camera.pull, 50);
      return video.tryFormat({ code: 'MJPG', width: 640, height: 480 });
    };
    expect(await failure(withVideoNode(camera.video, trial))).toEqual(like({ kind: 'disconnected' }));
  }));
