// What needs no real ffmpeg. save-video.programs.test.ts has the rest.
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { saveVideo } from '@rx-v4l2/picture';
import { concat, defer, EMPTY, from, NEVER, of } from 'rxjs';
import { failure } from '../../../test-support/observe';
import { frameOf } from '../../../test-support/pictures';
import { greyFrames, isAlive, scratchFolder, standIn, timesEvery, until } from '../../../test-support/video';

const folder = scratchFolder();
const frames = greyFrames(timesEvery(40, 5));
const endless = concat(from(frames), NEVER);
const script = (body) => ({ ffmpeg: standIn(folder, body).ffmpeg });

it.each([
  ['', {}, 'file must be the path of a file, not ""'],
  [undefined, {}, 'file must be the path of a file, not undefined'],
  ['a.mp4', { bitrate: 2 }, 'bitrate must be a whole number from 10000'],
  ['a.mp4', { ffmpeg: '' }, 'ffmpeg must be the name or the path of a program'],
  ['a.mp4', { hardware: 'no' }, 'hardware must be true or false'],
  ['a.mp4', { rotate: 45 }, 'rotate must be'],
  ['a.mp4', { width: 20_000 }, 'width must be'],
  ['a.mp4', { bitRate: 1e6 }, 'bitRate'],
])('refuses the file %j with %j at once', (file, options, message) => {
  expect(() => saveVideo(file, options)).toThrow(message);
});

it.each([
  ['no/folder.mp4', 'no such file or directory (ENOENT)'],
  ['.', 'illegal operation on a directory (EISDIR)'],
])('says that %s cannot be written, before it starts the camera', async (name, reason) => {
  const start = jest.fn(() => endless);
  const error = await failure(defer(start).pipe(saveVideo(`${folder}/${name}`)));
  expect(error).toMatchObject({ kind: 'unwritable-file', message: `Cannot write "${folder}/${name}": ${reason}.` });
  expect(start).not.toHaveBeenCalled();
});

it.each([
  ['ffmpeg is missing', endless, { ffmpeg: '/no/ffmpeg' }, 'missing-ffmpeg', '"/no/ffmpeg" was not found. Install it'],
  ['ffmpeg is no program', endless, { ffmpeg: __filename }, 'missing-ffmpeg', 'did not start (EACCES)'],
  [
    'ffmpeg fails',
    endless,
    script('echo Unknown encoder >&2; exit 3'),
    'ffmpeg-failed',
    'status 3. It said:\n  Unknown encoder',
  ],
  ['ffmpeg leaves early', endless, script('exit 0'), 'ffmpeg-failed', 'ended before the video did'],
  ['ffmpeg makes nothing', from(frames), script('cat >/dev/null'), 'ffmpeg-failed', 'made no video, and said nothing'],
  ['ffmpeg writes something else', endless, script('exec cat'), 'ffmpeg-failed', 'what it wrote is not video'],
  ['no frame comes', EMPTY, {}, 'no-frames', 'was not written'],
  ['every frame is damaged', of({ ...frames[0], error: true }), {}, 'damaged', 'The only frame was damaged'],
  ['the format is unreadable', of(frameOf({ code: 'HEVC', width: 2, height: 2 }, [])), {}, 'unreadable-format', 'HEVC'],
  [
    'the crop is outside',
    endless,
    { crop: { left: 60, top: 0, width: 8, height: 8 } },
    undefined,
    'crop must lie within',
  ],
])('leaves an older recording alone when %s', async (name, source, options, kind, words) => {
  const place = `${folder}/${name}`;
  mkdirSync(place);
  writeFileSync(`${place}/clip.mp4`, 'old');
  const error = await failure(source.pipe(saveVideo(`${place}/clip.mp4`, options)));
  expect([error.kind, error.message]).toEqual([kind, expect.stringContaining(words)]);
  expect([readdirSync(place), readFileSync(`${place}/clip.mp4`, 'utf8')]).toEqual([['clip.mp4'], 'old']);
});

it.each([true, false])(
  'ends an ffmpeg that hangs, and its children, after an unsubscribe (hardware %s)',
  async (hardware) => {
    const { ffmpeg, runs } = standIn(folder, 'trap "" TERM; sleep 600 & echo $! >>"$0.log"; wait');
    const subscription = endless.pipe(saveVideo(`${folder}/hung.mp4`, { ffmpeg, hardware })).subscribe();
    await until(() => runs().length === 2);
    subscription.unsubscribe();
    await until(() => !runs().some(({ pid }) => isAlive(pid)));
    expect([runs().length, existsSync(`${folder}/hung.mp4`)]).toEqual([2, false]);
  },
);
