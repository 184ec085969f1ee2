import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import {
  existsSync,
  lstatSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { camera } from '@rx-v4l2/core';
import { saveVideo, settled, toRgb, toRgba } from '@rx-v4l2/picture';
import { fakeKernel, fakeVideoNode, raspberryPi, usbWebcam } from '@rx-v4l2/testing';
import { concat, from, NEVER, of, take, tap, throwError } from 'rxjs';
import { score } from '../../../lab/chart-score.js';
import { all, failure, last } from '../../../test-support/observe';
import {
  decode,
  greyFrames,
  h264Frames,
  isAlive,
  pixelAt,
  probe,
  scratchFolder,
  standIn,
  timesEvery,
  until,
} from '../../../test-support/video';

const folder = scratchFolder();
let clips = 0;
const newName = () => `${folder}/${clips++}.mp4`;

async function record(frames, options, file = newName()) {
  const progress = await last(from(frames).pipe(saveVideo(file, { hardware: false, ...options })));
  return { file, progress, ...probe(file) };
}

function meanDifference(one, other) {
  expect([one.width, one.height]).toEqual([other.width, other.height]);
  return one.data.reduce((sum, value, at) => sum + Math.abs(value - other.data[at]), 0) / one.data.length;
}

describe('time', () => {
  const steady = timesEvery(40, 50);
  it.each([
    ['a steady camera', steady, 2000],
    ['lost frames', steady.filter((_, at) => at % 7 !== 3 && (at < 20 || at > 30)), 2000],
    ['a camera that is slower than it says', timesEvery(500, 6), 3000],
    ['a camera that is faster than it says', timesEvery(4, 100), 400],
    ['a long pause', [...steady, ...timesEvery(40, 10, 25_000)], 20_400],
  ])('keeps every frame at its time with %s', async (_, times, duration) => {
    const clip = await record(greyFrames(times));
    expect(clip).toMatchObject({ codec_name: 'h264', pix_fmt: 'yuv420p', duration });
    expect(clip.times).toEqual(times.map((time) => time - 5000));
    expect(clip.progress).toEqual({ duration, frames: times.length, dropped: 0, bytes: statSync(clip.file).size });
    const errors = decode(clip.file).map(({ data }, at) => Math.abs(data[0] - (20 + 2 * at)));
    expect(Math.max(...errors)).toBeLessThanOrEqual(4);
  });

  it('has a keyframe every two seconds, and a clip of one frame', async () => {
    expect((await record(greyFrames(timesEvery(100, 50)))).keyframes).toEqual([0, 2000, 4000]);
    expect(await record(greyFrames([7]))).toMatchObject({ duration: 33, times: [0] });
  });

  it('leaves out damaged frames, and counts them', async () => {
    const frames = greyFrames(timesEvery(40, 10)).map((frame, at) => ({ ...frame, error: at === 0 || at === 5 }));
    expect(await record(frames)).toMatchObject({ duration: 360, progress: { frames: 8, dropped: 2 } });
  });

  it('goes on across an unplug, and shows the time that the camera was away', async () => {
    const webcam = usbWebcam();
    const kernel = fakeKernel([webcam]);
    const times = [];
    const frames = camera({ width: 320, code: 'YUYV' }, { kernel, reconnect: true }).pipe(
      take(40),
      tap(({ timestamp }) => {
        if (times.push(timestamp) !== 20) return;
        setImmediate(() => kernel.unplug('/dev/video0'));
        setTimeout(() => kernel.plug(webcam), 1000);
      }),
    );
    const { duration } = await record(frames);
    const shown = times.at(-1) - times[0];
    expect(shown).toBeGreaterThan(2000);
    expect(Math.abs(duration / shown - 1)).toBeLessThan(0.05);
  });

  it('keeps the length when the encoder is behind, by dropping frames', async () => {
    const clip = await record(greyFrames(timesEvery(10, 2000), { width: 16, height: 16 }));
    expect(clip.progress.dropped).toBeGreaterThan(1400);
    expect(clip.duration).toBe(20_000);
  });
});

describe('pictures', () => {
  const sample = (format, more) => {
    const kernel = fakeKernel([fakeVideoNode({ formats: [{ sizes: ['320x240'], rates: [120], ...format }], ...more })]);
    return all(camera({}, { kernel }).pipe(take(3)));
  };

  it.each([
    ['YUYV', {}],
    ['YUYV', { colorspace: 'rec709' }],
    ['NV12', { colorspace: 'jpeg' }],
    ['MJPG', {}],
    ['RGB3', {}],
    ['RGGB', {}],
  ])('has the colours of toRgba, from %s %j', async (code, colour) => {
    const frames = (await sample({ code })).map((frame) => ({ ...frame, format: { ...frame.format, ...colour } }));
    const [shown] = decode((await record(frames)).file);
    const wanted = await last(of(frames[0]).pipe(toRgba()));
    const errors = [20, 60, 100, 140, 180, 220, 260, 300].flatMap((x) =>
      pixelAt(shown, x, 120).map((value, at) => Math.abs(value - pixelAt(wanted, x, 120)[at])),
    );
    expect(Math.max(...errors)).toBeLessThanOrEqual(5);
  });

  it("develops a raw sensor's frames, and turns them upright", async () => {
    const frames = camera({ width: 640 }, { kernel: fakeKernel([raspberryPi()]) }).pipe(settled(), take(3));
    const { error, cast } = score(decode((await record(frames)).file)[0]);
    expect(error).toBeLessThanOrEqual(8);
    expect(cast).toBeLessThanOrEqual(4);
  });

  it('takes the options of toRgba, and a picture that was drawn on', async () => {
    const frames = await sample({ code: 'YUYV' });
    const options = { crop: { left: 40, top: 0, width: 200, height: 100 }, rotate: 90, mirror: true, width: 50 };
    const wanted = await last(of(frames[0]).pipe(toRgba(options)));
    expect(meanDifference(decode((await record(frames, options)).file)[0], wanted)).toBeLessThan(6);
    const drawn = from(frames).pipe(
      toRgb(),
      tap(({ data }) => data.fill(90)),
    );
    expect(pixelAt(decode((await record(drawn)).file)[0], 5, 5)[1]).toBeCloseTo(90, -0.7);
  });

  it('rounds an odd size down, and fits a later size into the first', async () => {
    const wide = greyFrames(timesEvery(40, 25), { width: 65, height: 33 });
    const square = greyFrames(timesEvery(40, 25, 6000), { width: 100, height: 100 });
    const clip = await record([...wide, ...square]);
    expect(clip).toMatchObject({ width: 64, height: 32, duration: 2000 });
    const end = decode(clip.file).at(-1);
    expect(pixelAt(end, 2, 16)[0]).toBeLessThan(5);
    expect(pixelAt(end, 32, 16)[0]).toBeCloseTo(68, -1);
  });

  it('keeps to a bitrate, also when the camera is faster than it says', async () => {
    let seed = 1;
    const frames = greyFrames(timesEvery(10, 400), { width: 96, height: 96 });
    for (const { planes } of frames)
      planes[0].forEach((_, at) => (planes[0][at] = (seed = (Math.imul(seed, 1103515245) + 12345) | 0) >>> 26));
    const { progress } = await record(frames, { bitrate: 400_000 });
    expect((8000 * progress.bytes) / progress.duration).toBeLessThan(1.4 * 400_000);
  });
});

describe("a camera's own H.264", () => {
  const frames = h264Frames(40);
  const whole = `${folder}/whole.h264`;
  writeFileSync(whole, Buffer.concat(frames.map(({ planes }) => planes[0])));
  const originals = decode(whole);
  const whichOriginals = (file) => decode(file).map(({ data }) => originals.findIndex((one) => one.data.equals(data)));
  const range = (start, end) => timesEvery(1, end - start, start);

  it('is stored as it is, with no ffmpeg', async () => {
    const clip = await record(frames, { ffmpeg: '/no/ffmpeg', width: 128, rotate: 0 });
    expect(clip).toMatchObject({ duration: 1600, keyframes: [0, 400, 800, 1200] });
    expect(whichOriginals(clip.file)).toEqual(range(0, 40));
  });

  it.each([
    ['filtered out', () => []],
    ['damaged', (frame) => ({ ...frame, error: true })],
  ])('waits for a keyframe after a frame was %s', async (_, spoil) => {
    const clip = await record(frames.flatMap((frame, at) => (at === 13 ? spoil(frame) : frame)));
    expect(whichOriginals(clip.file)).toEqual([...range(0, 13), ...range(20, 40)]);
    expect(clip.duration).toBe(1600);
  });

  it.each([
    { crop: { left: 11, top: 7, width: 100, height: 60 }, rotate: 90, mirror: true },
    { rotate: 270, width: 48 },
    { rotate: 180, width: 64, height: 64 },
    { width: 64, height: 64, fit: 'contain' },
    { width: 64, height: 64, fit: 'fill' },
  ])('is encoded again for %j', async (options) => {
    const clip = await record(frames, options);
    expect(clip.times).toEqual(timesEvery(40, 40, 0));
    const wanted = await last(of({ ...originals[39], sequence: 0, timestamp: 0 }).pipe(toRgba(options)));
    expect(meanDifference(decode(clip.file)[39], wanted)).toBeLessThan(9);
  });
});

describe('files', () => {
  const frames = greyFrames(timesEvery(40, 30));

  it.each(['-y.mp4', 'pipe:1', 'http://clip', 'a%03d b;$(c).mkv'])('writes the name %s as a file', async (name) => {
    const place = `${folder}/names ${clips++}`;
    mkdirSync(`${place}/http:`, { recursive: true });
    const before = process.cwd();
    process.chdir(place);
    await record(frames, {}, name).finally(() => process.chdir(before));
    expect(probe(`${place}/${name}`).duration).toBe(1200);
  });

  it('replaces an older file through a link, and keeps it private', async () => {
    const [older, link] = [newName(), newName()];
    writeFileSync(older, 'old', { mode: 0o600 });
    symlinkSync(older, link);
    await record(frames, {}, link);
    expect([probe(older).duration, statSync(older).mode & 0o777, lstatSync(link).isSymbolicLink()]).toEqual([
      1200,
      0o600,
      true,
    ]);
  });

  it("closes the file before it reports the camera's error", async () => {
    const file = newName();
    const unplugged = new Error('unplugged');
    const source = concat(
      from(frames),
      throwError(() => unplugged),
    );
    expect(await failure(source.pipe(saveVideo(file)))).toBe(unplugged);
    expect(decode(file)).toHaveLength(30);
  });

  it('says that a device is full, and stops ffmpeg and the camera', async () => {
    const { ffmpeg, runs } = standIn(folder);
    const kernel = fakeKernel([usbWebcam()]);
    const error = await failure(camera({ width: 320 }, { kernel }).pipe(saveVideo('/dev/full', { ffmpeg })));
    expect(error).toMatchObject({
      kind: 'disk-full',
      message: 'Cannot write "/dev/full": no space left on device (ENOSPC).',
    });
    expect(kernel.descriptors).toBe(0);
    await until(() => !runs().some(({ pid }) => isAlive(pid)));
  });
});

describe('ffmpeg', () => {
  it('is one error when it dies, with its words, and the clip plays', async () => {
    const { ffmpeg, runs } = standIn(folder, 'printf "last \\033[2Jwords\\n" >&2; exec ffmpeg "$@"');
    const file = newName();
    const source = concat(from(greyFrames(timesEvery(40, 30))), NEVER);
    const kill = tap((progress) => progress.frames < 20 && process.kill(runs()[0].pid, 'SIGKILL'));
    const error = await failure(source.pipe(saveVideo(file, { ffmpeg, hardware: false }), kill));
    expect(error).toMatchObject({
      kind: 'ffmpeg-failed',
      message: 'ffmpeg was killed by SIGKILL. It said:\n  last \\u{1b}[2Jwords',
    });
    expect(decode(file).length).toBeGreaterThanOrEqual(13);
  });

  it('ends after an unsubscribe, and the frames that it had reach the file', async () => {
    const { ffmpeg, runs } = standIn(folder);
    const file = newName();
    const source = concat(from(greyFrames(timesEvery(40, 20))), NEVER);
    await last(source.pipe(saveVideo(file, { ffmpeg, hardware: false }), take(1)));
    await until(() => !isAlive(runs()[0].pid) && probe(file).times.length === 20);
    expect(decode(file)).toHaveLength(20);
  });

  it('falls back to software when the trial of hardware fails, and tries only once', async () => {
    const { ffmpeg, runs } = standIn(folder, 'case "$*" in *libx264*) exec ffmpeg "$@" ;; esac; exit 1');
    for (let round = 0; round < 2; round++)
      expect((await record(greyFrames([0, 40]), { ffmpeg, hardware: true })).duration).toBe(80);
    const encoders = runs().map(({ line }) => /-c:v (\S+)/.exec(line)[1]);
    expect(encoders.slice(-3)).toEqual(['h264_v4l2m2m', 'libx264', 'libx264']);
  });

  it('uses hardware whose trial works', async () => {
    const swap = 'for word; do shift; case $word in h264_v4l2m2m) word=libx264 ;; esac; set -- "$@" "$word"; done';
    const { ffmpeg, runs } = standIn(folder, `${swap}; exec ffmpeg "$@"`);
    expect((await record(greyFrames(timesEvery(40, 10)), { ffmpeg, hardware: true })).duration).toBe(400);
    expect(
      runs()
        .slice(-2)
        .map(({ line }) => /-c:v (\S+)/.exec(line)[1]),
    ).toEqual(['h264_v4l2m2m', 'h264_v4l2m2m']);
  });
});

describe('a program that records', () => {
  const program = `
    import { camera } from '@rx-v4l2/core';
    import { saveVideo } from '@rx-v4l2/picture';
    import { fakeKernel, usbWebcam } from '@rx-v4l2/testing';
    import { tap } from 'rxjs';
    const [file, ffmpeg] = process.argv.slice(1);
    process.on('SIGXFSZ', () => {});
    camera({ width: 320, code: 'YUYV' }, { kernel: fakeKernel([usbWebcam()]) })
      .pipe(tap(({ timestamp }) => console.log(timestamp)), saveVideo(file, { ffmpeg, hardware: false }))
      .subscribe({ error: ({ kind, message }) => console.error(kind, message) });`;
  const node = [process.execPath, '--input-type=module', '-e', program];
  const cwd = `${__dirname}/../../../examples`;

  it('leaves a clip that plays to its last two seconds when it is killed, and no ffmpeg', async () => {
    const { ffmpeg, runs } = standIn(folder);
    const file = newName();
    const child = spawn(node[0], [...node.slice(1), file, ffmpeg], { cwd });
    let output = '';
    child.stdout.on('data', (text) => (output += text));
    const shown = () => output.trim().split('\n').at(-1) - output.split('\n')[0];
    await until(() => existsSync(file) && output.endsWith('\n') && shown() > 4000);
    child.kill('SIGKILL');
    await once(child, 'close');
    expect(decode(file).length).toBeGreaterThan(10);
    expect(probe(file).duration).toBeGreaterThan(shown() - 2000);
    await until(() => !isAlive(runs()[0].pid));
  });

  it('keeps whole fragments when the file can grow no more', () => {
    const file = newName();
    const { stderr } = spawnSync('bash', ['-c', 'ulimit -f 4; exec "$@"', '-', ...node, file, 'ffmpeg'], {
      cwd,
      timeout: 50_000,
    });
    expect(String(stderr)).toMatch(
      /^disk-full Cannot write .*: file too large \(EFBIG\)\. What was recorded until then still plays\.\n$/,
    );
    expect(statSync(file).size).toBeLessThan(4096);
    expect(decode(file).length).toBeGreaterThan(10);
  });

  it('keeps an older recording when there is no room for the start of a new one', () => {
    const place = `${folder}/no room`;
    mkdirSync(place);
    writeFileSync(`${place}/clip.mp4`, 'old');
    const { stderr } = spawnSync(
      'bash',
      ['-c', 'ulimit -f 1; exec "$@"', '-', ...node, `${place}/clip.mp4`, 'ffmpeg'],
      { cwd, timeout: 50_000 },
    );
    expect(String(stderr)).toMatch(/^disk-full /);
    expect([readdirSync(place), readFileSync(`${place}/clip.mp4`, 'utf8')]).toEqual([['clip.mp4'], 'old']);
  });
});
