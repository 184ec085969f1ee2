// Developing beside OpenCV, and what metering and control add to a frame. It runs outside the lab, as `pictures` does.
import { camera, type CapturedFrame } from '@rx-v4l2/core';
import { fakeKernel, raspberryPi, type FakeMedia, type FakeVideoNode, type RaspberryPiOptions } from '@rx-v4l2/testing';
import { Subject } from 'rxjs';
import { simdDevelop } from '../../packages/picture/src/simd/develop';
import { loadLoops } from '../../packages/picture/src/simd/module';
import { read } from '../../packages/picture/src/stages/read';
import { mean, median, repeat, report, round, time } from './measure';
import { convertOnce } from './pictures';
import { withShell } from './shell';

const FRAMES = 40;
const ROUNDS = 15;
/** Enough for the exposure and the focus to settle, and for the code to be compiled. */
const WARM_UP_FRAMES = 80;

/** A fake Pi's stream, which takes a frame each time that it is told to. */
class Stream {
  latest: CapturedFrame | undefined;
  private readonly clock = new Subject<void>();
  private isPainting = true;

  constructor(options: RaspberryPiOptions, code: 'RG10' | 'pRAA', automatic: boolean) {
    const kernel = fakeKernel([this.freezable(raspberryPi({ ...options, model: 4, clock: this.clock }))], {
      log: false,
    });
    const request = { width: 1920, height: 1080, code, automatic };
    camera(request, { kernel, lend: true, timeout: 600_000 }).subscribe((frame) => {
      if (this.isPainting) this.latest = { ...frame, planes: [frame.planes[0].slice()] };
    });
    this.run(WARM_UP_FRAMES);
    this.isPainting = false;
    if (automatic && !this.latest?.sensor?.settled) throw new Error('The fake sensor did not settle');
  }

  run(frames: number): void {
    for (let count = 0; count < frames; count++) this.clock.next();
  }

  end(): void {
    this.clock.complete();
  }

  /** Drawing takes far longer than what is being measured. Once it stops, the buffers keep their last pictures. */
  private freezable(board: FakeMedia): FakeMedia {
    const entities = board.entities.map((entity) => {
      if (entity.type !== 'video') return entity;
      const paint: FakeVideoNode['paint'] = (...drawing) => {
        if (this.isPainting) entity.paint?.(...drawing);
      };
      return { ...entity, paint };
    });
    return { ...board, entities };
  }
}

/** Writes into a buffer that exists, as OpenCV does here. No operator can, since each picture owns its bytes. */
function developInto(rgba: Uint8Array, frame: CapturedFrame): void {
  const image = read(frame, {});
  const loops = loadLoops();
  if (image.type !== 'sensor' || !loops) throw new Error('The frame cannot be developed with SIMD');
  simdDevelop(loops, image.samples, image.development, image.rotation === 180, rgba);
}

async function compare(code: 'RG10' | 'pRAA', openCv: (count: number) => Promise<string>): Promise<void> {
  const plain = new Stream({}, code, false);
  const steered = new Stream({}, code, true);
  const focused = new Stream({ cameraModule: 3 }, code, true);
  const frame = steered.latest;
  if (!frame?.sensor?.development) throw new Error('The frame has nothing to develop it with');
  const perFrame = async (stream: Stream): Promise<number> => (await time(() => stream.run(5 * FRAMES))) / (5 * FRAMES);
  const rgba = new Uint8Array(4 * 1920 * 1080);
  await repeat(FRAMES, () => developInto(rgba, frame));
  await repeat(FRAMES, () => convertOnce(frame));
  const rounds = await repeat(ROUNDS, async () => {
    const theirs = mean((await openCv(FRAMES + 5)).split(' ').slice(5).map(Number));
    const ours = mean(await repeat(FRAMES, () => time(() => developInto(rgba, frame))));
    const whole = mean(await repeat(FRAMES, () => time(() => convertOnce(frame))));
    const bare = await perFrame(plain);
    return {
      theirs,
      ours,
      whole,
      steering: (await perFrame(steered)) - bare,
      focusing: (await perFrame(focused)) - bare,
    };
  });
  for (const stream of [plain, steered, focused]) stream.end();

  type Part = keyof (typeof rounds)[number];
  const ms = (part: Part): string => `${round(median(rounds.map((one) => one[part])))} ms`;
  const ratio = (part: Part, of: Part): number => median(rounds.map((one) => one[part] / one[of]));
  report(
    `Developing 1080p ${code}: times OpenCV's time`,
    ratio('ours', 'theirs'),
    `${ms('ours')} and ${ms('theirs')}`,
    1,
  );
  report('  toRgba(), with a new buffer for each', ratio('whole', 'theirs'), ms('whole'), 1);
  report('  metering and control: times developing', ratio('steering', 'ours'), ms('steering'), 0.1);
  report('  the same with a lens, at 2304x1296', ratio('focusing', 'ours'), ms('focusing'), 0.1);
}

export function develop(openCv: string): Promise<void> {
  return withShell(async (run) => {
    for (const code of ['RG10', 'pRAA'] as const) await compare(code, (count) => run(`'${openCv}' ${count}`));
  });
}
