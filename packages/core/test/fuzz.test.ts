// Every public call, on a kernel whose answers are bent at random. Each must end in a result or a documented error.
import * as v4l2 from '@rx-v4l2/core';
import { errno } from '@rx-v4l2/ioctl';
import { fakeKernel, imx219, recordSnapshot, uvcWebcam, vimc } from '@rx-v4l2/testing';
import fc from 'fast-check';
import {
  concat,
  concatMap,
  first,
  lastValueFrom,
  map,
  of,
  range,
  take,
  takeUntil,
  timer,
  VirtualTimeScheduler,
} from 'rxjs';
import { bent } from '../../../test-support/bent-kernel';
import { bench, route } from '../../../test-support/rigs';

const RUNS = Number(process.env.FUZZ_RUNS ?? 40);
const format = { code: 'YUYV', width: 160, height: 120 };
const bus = { code: 'SRGGB10_1X10', width: 640, height: 480 };
const crop = { left: 0, top: 0, width: 64, height: 64 };
const wish = { width: 160, frameRate: 15 };

const webcam = () => uvcWebcam({ clock: range(4), format, paint: () => undefined });
const hdmi = () => ({
  type: 'video',
  formats: [{ code: 'YUYV' }],
  signal: { width: 1280, height: 720, rate: 60 },
  crops: true,
});
const onVideo = (use, device = webcam) => [
  device,
  (options) => v4l2.withVideoNode('/dev/video0', (video) => use(video, options.kernel.scheduler), options),
];
const askCamera = (camera) => concat(camera.sizes(), camera.setControls({ brightness: 1 }), camera.topology());
const onSensor = (use) => [
  imx219,
  (options) => v4l2.withSubdev('/dev/v4l-subdev0', (sensor) => use(sensor.pad(0), sensor), options),
];
const onMedia = (use, device = vimc) => [device, (options) => v4l2.withMedia('/dev/media0', use, options)];
const applied = (request) => (media) =>
  v4l2.planPipeline(media, request).pipe(take(3), v4l2.applyPlan(media), map(v4l2.toShellScript));

const calls = {
  devices: [webcam, v4l2.devices],
  watchDevices: [webcam, (options) => v4l2.watchDevices(options).pipe(takeUntil(timer(5, options.kernel.scheduler)))],
  info: onVideo((video) => video.info()),
  lists: onVideo((video) => concat(video.codes(), video.frameSizes('YUYV'), video.frameIntervals(format))),
  modes: onVideo((video) => video.modes()),
  formats: onVideo((video) =>
    video.getFormat().pipe(
      concatMap(() => video.tryFormat(format)),
      concatMap(() => video.setFormat(format)),
    ),
  ),
  intervals: onVideo((video) =>
    video.getFrameInterval().pipe(concatMap((interval) => video.setFrameInterval(interval))),
  ),
  negotiate: onVideo((video) => v4l2.negotiate(video, wish)),
  dryRun: onVideo((video) => v4l2.negotiate(video, wish, { dryRun: true })),
  operators: onVideo((video) =>
    video.modes().pipe(v4l2.matching(wish), v4l2.bestFirst(), v4l2.tryOn(video), v4l2.applyTo(video)),
  ),
  frames: onVideo((video) => video.frames({ timeout: 5 }).pipe(take(3))),
  newest: onVideo((video) => video.frames({ timeout: 5, newestOnly: true }).pipe(take(3))),
  events: onVideo((video, scheduler) => video.events().pipe(takeUntil(timer(5, scheduler)))),
  controlStates: onVideo((video) => video.controlStates()),
  controlMenu: onVideo((video) => video.controlMenu('auto_exposure')),
  setControls: onVideo((video) => video.setControls({ auto_exposure: 1, exposure_time_absolute: 9 })),
  inputs: onVideo((video) =>
    video.inputs().pipe(
      concatMap(() => video.setInput(0)),
      concatMap(() => video.getInput()),
    ),
  ),
  timings: onVideo(
    (video) =>
      video.queryDvTimings().pipe(
        concatMap(() => v4l2.negotiate(video, {})),
        concatMap(() => video.getDvTimings()),
      ),
    hdmi,
  ),
  selections: onVideo(
    (video) => video.setSelection('crop', crop).pipe(concatMap(() => video.getSelection('crop'))),
    hdmi,
  ),
  sensor: onSensor((pad) => v4l2.negotiate(pad, { width: 640, frameRate: { exact: 20 } })),
  sensorModes: onSensor((pad) => pad.modes({ which: 'try' })),
  sensorControl: onSensor((_, sensor) =>
    sensor.setControl('exposure', 9).pipe(concatMap(() => sensor.getControl('pixel_rate'))),
  ),
  routes: onMedia((media) => media.subdev('bench router').getRoutes(), bench),
  setRoutes: onMedia((media) => media.subdev('bench router').setRoutes([route(0, 0, 2, 1)]), bench),
  padSelections: onMedia((media) =>
    concat(media.pad('Scaler', 0).setSelection('crop', crop), media.pad('Scaler', 0).getSelection('crop')),
  ),
  padFormats: onSensor((pad) => concat(pad.tryFormat(bus), pad.setFormat(bus), pad.getFormat())),
  inspect: onMedia((media) =>
    media.inspect().pipe(map((topology) => [v4l2.toDot(topology), v4l2.toMermaid(topology)])),
  ),
  cameras: [vimc, (options) => v4l2.cameras(options)],
  camera: [
    webcam,
    (options) => v4l2.camera({ ...wish, height: 'max', width: { max: 160 } }, { ...options, lend: true }).pipe(take(2)),
  ],
  boardCamera: [vimc, (options) => v4l2.camera({ width: 32, height: 24 }, options).pipe(take(1))],
  withCamera: [webcam, (options) => v4l2.withCamera('/dev/video0', askCamera, options)],
  withBoardCamera: [
    vimc,
    (options) => v4l2.withCamera('Sensor B', (camera) => concat(camera.controlStates(), camera.topology()), options),
  ],
  check: onMedia((media) => v4l2.checkPipeline(media)),
  setLink: onMedia((media) =>
    media.setLink({ source: { entity: 'Debayer A', pad: 1 }, sink: { entity: 'Scaler', pad: 0 }, enabled: false }),
  ),
  carryTo: onMedia((media) =>
    of(bus).pipe(v4l2.carryTo(media.pad('Debayer A', 0), { source: media.pad('Debayer A', 1) }), first()),
  ),
  plan: onMedia(applied({ to: 'RGB/YUV Capture', constraints: { width: 100 } })),
  routedPlan: onMedia(applied({ to: { entity: 'bench router', pad: 2, stream: 1 }, constraints: wish }), bench),
};

const ERRNOS = [
  'EINVAL',
  'EIO',
  'ENOTTY',
  'EBUSY',
  'EPIPE',
  'EACCES',
  'ENODEV',
  'ENOMEM',
  'ENOSPC',
  'EAGAIN',
  'ERANGE',
  'ENOENT',
];
const bend = fc.record({
  at: fc.nat(),
  // A driver that is wrong is usually wrong each time that it gets the same request.
  lasts: fc.boolean(),
  error: fc.option(fc.constantFrom(...ERRNOS, 'success'), { freq: 2, nil: undefined }),
  word: fc.nat(),
  value: fc.constantFrom(0, 1, 2, 9, 33, 5000, 0x7fffffff, 0x80000000, 0xffffffff),
});

function bentKernel(device, fault) {
  const scheduler = new VirtualTimeScheduler(undefined, 10_000);
  const fake = fakeKernel([device()], { scheduler, log: false });
  const outcome = { calls: 0 };
  let stuck;
  const kernel = bent(
    fake,
    (name, { bytes }, _, attachments) => {
      if (++outcome.calls > 200_000) throw new Error(`No end to ${name}`);
      if (outcome.calls - 1 !== fault?.at && name !== stuck) return undefined;
      stuck = fault.lasts && name;
      outcome.bent = name;
      if (fault.error) return fault.error === 'success' ? 0 : -errno[fault.error];
      const target = (fault.word % 2 && attachments?.[0]?.bytes) || bytes;
      const words = new Uint32Array(target.buffer, target.byteOffset, target.length >> 2);
      words[(fault.word >> 1) % Math.min(words.length, 24)] = fault.value;
      return undefined;
    },
    // A real wait gives other work its turn, even if the node is always ready.
    { scheduler, poll: (fd, what, listener) => fake.poll(fd, what, () => scheduler.schedule(listener, 1)) },
  );
  return { kernel, fake, scheduler, outcome };
}

/** Runs a call to its end in virtual time. */
function run([device, call], fault) {
  const { kernel, fake, scheduler, outcome } = bentKernel(device, fault);
  call({ kernel, onTeardownError: () => undefined }).subscribe({
    error: (error) => (outcome.end = error),
    complete: () => (outcome.end = 'complete'),
  });
  scheduler.flush();
  return { ...outcome, leaks: fake.descriptors + fake.mappings };
}

/** A `RangeError` is how a name that the device does not have is refused, and the bent device may have lost the name. */
const isDocumented = (end) =>
  end === 'complete' ||
  end instanceof v4l2.V4l2Error ||
  end instanceof v4l2.OverconstrainedError ||
  (end instanceof RangeError &&
    /no entity|has no |is no |There is no|no way to name|is a (sub-device|video node)/.test(end.message));

it.each(Object.keys(calls))('%s', (name) => {
  const plain = run(calls[name]);
  expect(plain).toMatchObject({ end: 'complete', leaks: 0 });
  const wrong = fc.sample(bend, { numRuns: RUNS, seed: 1220 }).flatMap((given) => {
    const fault = { ...given, at: given.at % plain.calls };
    const { end, leaks, bent: request } = run(calls[name], fault);
    return isDocumented(end) && leaks === 0
      ? []
      : `${request} ${JSON.stringify(fault)}: ${leaks} leaks, ${end?.stack?.split('\n', 2)}`;
  });
  expect(wrong).toEqual([]);
});

// It waits on Promises, so it cannot run in virtual time.
it('recordSnapshot', async () => {
  async function record(fault) {
    const { kernel, fake, outcome } = bentKernel(webcam, fault);
    const end = await lastValueFrom(recordSnapshot('/dev/media0', { kernel })).then(
      () => 'complete',
      (error) => error,
    );
    return { ...outcome, end, leaks: fake.descriptors + fake.mappings };
  }
  const plain = await record();
  expect(plain).toMatchObject({ end: 'complete', leaks: 0 });
  for (const given of fc.sample(bend, { numRuns: RUNS, seed: 1220 })) {
    const { end, leaks } = await record({ ...given, at: given.at % plain.calls });
    expect([isDocumented(end) || end, leaks]).toEqual([true, 0]);
  }
}, 60_000);
