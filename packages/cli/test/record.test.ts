import { readFileSync, writeFileSync } from 'node:fs';
import { fakeVideoNode, usbWebcam } from '@rx-v4l2/testing';
import { NEVER } from 'rxjs';
import { scratchFolder, standIn } from '../../../test-support/video';
import { cli, on } from './support';

const folder = scratchFolder();
const file = `${folder}/clip.mp4`;
const failing = standIn(folder, 'echo "No such encoder" >&2; printf "\\033[2Jgiving up\\n" >&2; exit 3').ffmpeg;

async function expectFailure(args, machine, status, message) {
  writeFileSync(file, 'old');
  const result = await cli(['record', '-o', file, ...args], machine);
  expect(result).toEqual({ status, out: '', err: expect.stringMatching(message) });
  for (const text of ['Saved', '\x1b']) expect(result.err).not.toContain(text);
  expect(readFileSync(file, 'utf8')).toBe('old');
}

it.each([
  [['-o', 'clip.avi'], 2, 'must end in .mp4'],
  [['--seconds', '0'], 2, 'a number above 0'],
  [['--seconds', '9999999'], 2, 'up to 2000000'],
  [['--bitrate', 'high'], 2, 'such as 4M'],
  [['--bitrate', '4k'], 2, 'bitrate must be .* not 4000'],
  [['--size', '640x480', '--crop', '700x10+0+0'], 2, 'crop'],
  [['--ffmpeg', ''], 2, '--ffmpeg is empty'],
  [['--ffmpeg', `${folder}/none`], 1, 'Video needs ffmpeg'],
  [['--ffmpeg', failing], 1, /ended with status 3. It said:\n {2}No such encoder\n {2}.*giving up\n$/],
])('with %j fails, and leaves the old file alone', async (args, status, message) => {
  await expectFailure(args, on(usbWebcam()), status, message);
});

it('names a format that it cannot record', async () => {
  const machine = on(fakeVideoNode({ formats: [{ code: 'HEVC', sizes: ['64x48'] }] }));
  await expectFailure([], machine, 1, 'HEVC 64x48.* cannot be made into a video');
});

it('saves nothing if it is interrupted before the first frame', async () => {
  const machine = { ...on(usbWebcam({ clock: NEVER })), catchInterrupt: () => AbortSignal.timeout(20) };
  await expectFailure([], machine, 1, 'was not written');
});

it('asks for -o', async () => {
  expect(await cli('record', on(usbWebcam()))).toMatchObject({
    status: 2,
    err: expect.stringContaining('-o clip.mp4'),
  });
});
