// vivid's TV and S-Video inputs, with v4l2-ctl as the judge of what they are set to.
import './support/runner';
import { applyPlan, camera, negotiate, planPipeline, toShellScript, withMedia, withVideoNode } from '@rx-v4l2/core';
import { first, of, take } from 'rxjs';
import { all, failure, last, per } from '../../test-support/observe';
import { mediaOf, nodeNamed, reset, run, v4l2ctl } from './support/guest';

const [TV, S_VIDEO] = [1, 2];
const [NO_SIGNAL, SELECTED_STANDARD] = [1, 4];
/** vivid's menu names the variants that the SDK counts as one. */
const MENU = { PAL: 'PAL-BGH', NTSC: 'NTSC-M', SECAM: 'SECAM-BGH' };
const path = () => nodeNamed('vivid-000-vid-cap');
const video = (use) => withVideoNode(path(), use);
const media = (use) => withMedia(mediaOf('vivid'), use);
const state = () => v4l2ctl(path(), '--get-input', '--get-standard', '--get-fmt-video');
const standardBits = () => Number(/0x\w+/.exec(v4l2ctl(path(), '--get-standard'))[0]);

/** A stream stops a moment after its last subscriber has gone. A dry run waits its turn behind that. */
const stopped = () => last(video((node) => negotiate(node, {}, { dryRun: true })));

async function secondFrame(request) {
  const frame = await last(camera({ device: path(), ...request }).pipe(take(2)));
  await stopped();
  return frame;
}

/** Has an input see one standard while it is set to another. */
async function send(input, seen, setTo) {
  v4l2ctl(path(), `--set-input=${input}`);
  v4l2ctl(path(), `--set-standard=${setTo}`);
  const { index } = (await all(video((node) => node.controlMenu('standard')))).find(
    ({ name }) => name === (MENU[seen] ?? seen),
  );
  v4l2ctl(path(), '-c', `standard_signal_mode=${SELECTED_STANDARD}`);
  v4l2ctl(path(), '-c', `standard=${index},osd_text_mode=2`);
}

/** The colour bars run from top to bottom, so in a whole frame every line is like the first. */
function expectWhole({ format, planes: [plane] }) {
  const { bytesPerLine } = format.planes[0];
  // Past the half line of a television's first row, in the yellow bar and in the blue one.
  const lumaAt = (x, y) => plane[y * bytesPerLine + 2 * x];
  for (const y of [2, 3, format.height - 2, format.height - 1])
    expect({ y, yellow: lumaAt(130, y) > 150, blue: Math.abs(lumaAt(590, y) - 35) < 12 }).toEqual({
      y,
      yellow: true,
      blue: true,
    });
}

beforeAll(() => reset('vivid'));
afterAll(() => reset('vivid'));

for (const [seen, setTo, height, interval] of [
  // vivid states its rate in these terms.
  ['PAL', 'ntsc', 576, per(25000, 1000)],
  ['NTSC', 'pal', 480, per(30000, 1001)],
]) {
  it(`camera() gives whole, woven frames of ${seen} from the TV input, whatever it was left at`, async () => {
    await send(TV, seen, setTo);
    const frames = [await secondFrame({ code: 'YUYV' })];
    v4l2ctl(path(), '--set-fmt-video=width=160,height=60,field=alternate');
    frames.push(await secondFrame({ code: 'YUYV' }));
    for (const one of frames) {
      expect(one.format).toMatchObject({ width: 720, height, field: 'interlaced', interval });
      expect([one.planes[0].length, one.error]).toEqual([720 * height * 2, false]);
      expectWhole(one);
    }
    expect(await last(video((node) => node.getTvStandard()))).toBe(seen);
  });
}

it('a dry run and a refusal leave the standard as it was', async () => {
  await send(S_VIDEO, 'SECAM', 'ntsc-J');
  const before = state();
  expect(await last(video((node) => node.queryTvStandards()))).toEqual(['SECAM']);
  expect(await last(video((node) => negotiate(node, { code: 'YUYV' }, { dryRun: true })))).toMatchObject({
    height: 576,
  });
  const error = await failure(video((node) => negotiate(node, { frameRate: { min: 29 } })));
  expect([error.constraint, state()]).toEqual(['frameRate', before]);
});

it('a plan selects the input and its standard, and so does its script', async () => {
  const request = { to: path(), input: S_VIDEO, constraints: { code: 'YUYV' } };
  // Whenever vivid switches to such an input, it forgets what that was seeing, and sees PAL.
  for (const [seen, bits, selected] of [
    ['PAL', 0xff, 0],
    ['PAL-60', 0x800, S_VIDEO],
    ['PAL-Nc', 0x400, S_VIDEO],
    ['NTSC-443', 0x4000, S_VIDEO],
  ]) {
    const spoil = async () => {
      await send(S_VIDEO, seen, 'secam');
      v4l2ctl(path(), `--set-input=${selected}`);
    };
    await spoil();
    const plan = await last(media((device) => planPipeline(device, request).pipe(first())));
    await last(media((device) => of(plan).pipe(applyPlan(device))));
    const applied = state();
    expect(standardBits()).toBe(bits);
    await spoil();
    run('sh', '-c', toShellScript(plan));
    expect(state().replace(/\tFlags.*/, '')).toBe(applied.replace(/\tFlags.*/, ''));
  }
});

it('with no signal a query says so, and the camera keeps its standard', async () => {
  await send(S_VIDEO, 'NTSC', 'pal');
  v4l2ctl(path(), '-c', `standard_signal_mode=${NO_SIGNAL}`);
  expect((await failure(video((node) => node.queryTvStandards()))).kind).toBe('no-signal');
  expect((await secondFrame({})).format.height).toBe(576);
  v4l2ctl(path(), '--set-input=0');
  expect((await failure(video((node) => node.getTvStandard()))).kind).toBe('unsupported');
});

it('alternate fields each say which they are, and a pair shares its number', async () => {
  await send(TV, 'PAL', 'pal');
  v4l2ctl(path(), '--set-fmt-video=width=160,height=60,field=alternate');
  const fields = await all(video((node) => node.frames().pipe(take(20))));
  await stopped();
  expect(new Set(fields.map(({ field }) => field))).toEqual(new Set(['top', 'bottom']));
  expect(new Set(fields.map(({ sequence, field }) => `${sequence} ${field}`)).size).toBe(20);
  expect(new Set(fields.map(({ sequence }) => sequence)).size).toBeLessThan(20);
});
