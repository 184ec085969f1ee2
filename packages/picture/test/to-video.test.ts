// What needs no ffmpeg. to-video.programs.test.ts has the rest.
import { toVideo } from '@rx-v4l2/picture';
import { EMPTY, from, generate, take } from 'rxjs';
import { errorOf, now } from '../../../test-support/observe';
import { frameOf } from '../../../test-support/pictures';
import { greyFrames } from '../../../test-support/video';
import { Backlog } from '../src/video/backlog';
import { VideoClock } from '../src/video/clock';
import { FlvReader } from '../src/video/flv';

const UNITS = { S: '6742001e', P: '68ce', I: '6588', p: '419a' };
const annexB = (letters) => [...letters].map((letter) => `00000001${UNITS[letter]}`).join('');
const format = { code: 'H264', width: 64, height: 48 };
const h264 = (letters, sequence, more) =>
  frameOf(format, [Buffer.from(annexB(letters), 'hex')], { sequence, timestamp: 40 * sequence, ...more });
const bare = (frames) => now(from(frames).pipe(toVideo({ format: 'h264' })));
const hex = (bytes) => Buffer.from(bytes).toString('hex');

it('refuses an unknown format at once, and makes nothing of no frames', () => {
  expect(() => toVideo({ format: 'webm' })).toThrow(`format must be 'mp4' or 'h264', not "webm"`);
  expect(now(EMPTY.pipe(toVideo()))).toEqual([]);
});

describe("a camera's own H.264", () => {
  it('starts at a keyframe, which gets the parameter sets that came alone', () => {
    const chunks = bare(['p', 'SP', 'p', 'I', 'p', 'I'].map((letters, at) => h264(letters, at)));
    expect(chunks.map(({ data }) => hex(data))).toEqual(['SPI', 'p', 'SPI'].map(annexB));
    expect(chunks[0]).toMatchObject({ keyframe: true, codec: 'avc1.42001e', timestamp: 120 });
  });

  it.each([
    ['the driver lost a frame', h264('p', 2, { dropped: 1 })],
    ['a frame is damaged', h264('p', 2, { error: true })],
    ['a frame is empty', h264('', 2)],
    ['an operator left one out', h264('p', 3)],
    ['the camera started again', h264('p', 0)],
  ])('waits for the next keyframe when %s', (_, third) => {
    const rest = ['p', 'I', 'p'].map((letters, at) => h264(letters, third.sequence + 1 + at));
    const chunks = bare([h264('SPI', 0), h264('p', 1), third, ...rest]);
    expect(chunks.map(({ keyframe }) => keyframe)).toEqual([true, false, true, false]);
  });

  it('is copied out of a lent frame, and stops a source that never waits', () => {
    const frame = h264('SPI', 0, { lent: true });
    const reused = generate({
      initialState: 0,
      iterate: (at) => at + 1,
      resultSelector: (at) => {
        frame.planes[0][frame.planes[0].length - 1] = at + 1;
        return { ...frame, sequence: at, timestamp: 40 * at };
      },
    });
    expect(now(reused.pipe(toVideo(), take(3))).map(({ data }) => data.at(-1))).toEqual([1, 2, 3]);
  });

  it('cannot turn into another format midway', () => {
    const error = errorOf(from([h264('SPI', 0), ...greyFrames([40])]).pipe(toVideo()));
    expect(error).toMatchObject({ kind: 'unreadable-format', message: expect.stringContaining("'GREY'") });
  });
});

describe('the clock', () => {
  it.each([
    ['follows timestamps, however frames arrive', [100, 140.4, 180.8, 900], [0, 0, 5, 5], [0, 40, 81, 800]],
    ['follows real time where timestamps stand still', [0, 0, 0, 0], [10, 60, 110, 110], [0, 50, 100, 101]],
    ['bridges timestamps that start again', [500, 540, 0, 40], [0, 40, 3040, 3080], [0, 40, 3040, 3080]],
    ['bridges a leap to another clock', [0, 9e8, 9e8 + 40], [0, 40, 80], [0, 40, 80]],
    ['believes a long pause that was real', [0, 9e5], [0, 9e5 - 20], [0, 9e5]],
  ])('%s', (_, timestamps, arrivals, times) => {
    const clock = new VideoClock();
    expect(greyFrames(timestamps).map((frame, at) => clock.stamp(frame, arrivals[at]).time)).toEqual(times);
  });
});

describe('the backlog', () => {
  /** A camera at 100 frames a second, and an encoder at 10. Gives how late each frame was taken. */
  function run(bytes, isRunning) {
    const backlog = new Backlog(1000);
    if (isRunning) backlog.noteRunning(0);
    const delays = [];
    for (let time = 0; time < 20_000; time += 10) {
      backlog.add({ item: time, stamp: { time }, bytes }, time);
      backlog.thin(time);
      if (isRunning && time % 100 === 0) delays.push(time - backlog.take().item);
    }
    const left = Array.from({ length: 2000 }, () => backlog.take()?.item).filter((time) => time !== undefined);
    return { delays, left };
  }

  it('gives a slow encoder no frame that is over a second late', () => {
    const { delays, left } = run(1, true);
    expect([Math.max(...delays), left.length]).toEqual([1000, 101]);
  });

  it.each([
    [1, 512],
    [4 * 2 ** 20, 16],
  ])(
    'keeps frames of %i bytes to %i for an encoder that has not started, spread over the whole time',
    (bytes, count) => {
      const { left } = run(bytes, false);
      expect([left.length, left[0], left.at(-1)]).toEqual([count, 0, 19_990]);
      expect(Math.max(...left.slice(1).map((time, at) => time - left[at]))).toBeLessThan((2.5 * 20_000) / count);
    },
  );
});

describe("ffmpeg's output", () => {
  const length = (body) => (body.length / 2).toString(16).padStart(6, '0');
  const tag = (body, time = '00000000') => `09${length(body)}${time}000000${body}00000000`;
  const head = '464c5601010000000900000000';
  const read = (text) => {
    const reader = new FlvReader();
    const packets = [...Buffer.from(text, 'hex')].flatMap((byte) => reader.read(Buffer.of(byte)));
    return packets.flatMap(({ time, units }) => units.map((unit) => `${time} ${hex(unit)}`));
  };

  it('is read a byte at a time, with times past 24 bits', () => {
    const sets = tag(`17000000000142001effe10004${UNITS.S}010002${UNITS.P}`);
    const picture = tag(`170100000000000002${UNITS.I}`, '00000501');
    expect(read(head + sets + picture)).toEqual([`0 ${UNITS.S}`, `0 ${UNITS.P}`, `${2 ** 24 + 5} ${UNITS.I}`]);
  });

  it('is read when an encoder gave no parameter sets beforehand', () => {
    const units = read(head + tag('1700000000') + tag(`1701000000${annexB('SPI')}`));
    expect(units).toEqual([`0 ${UNITS.S}`, `0 ${UNITS.P}`, `0 ${UNITS.I}`]);
  });
});
