// From a real driver to a clip.
import './support/runner';
import { camera } from '@rx-v4l2/core';
import { saveVideo } from '@rx-v4l2/picture';
import { takeWhile, tap } from 'rxjs';
import { last } from '../../test-support/observe';
import { barError } from '../../test-support/pictures';
import { decode, probe } from '../../test-support/video';
import { bind, mappings, nodeNamed } from './support/guest';

it("records vivid's bars across an unplug, in a clip as long as the time that it shows", async () => {
  const device = nodeNamed('vivid-000-vid-cap');
  const request = { device, code: 'YUYV', width: 320, height: 180, frameRate: 10, controls: { osd_text_mode: 2 } };
  const times = [];
  let streams = 0;
  function note({ timestamp, sequence }) {
    if (times.length === 0 || sequence < times.at(-1).sequence) streams += 1;
    times.push({ timestamp, sequence, streams });
    if (times.length !== 20) return;
    setTimeout(() => bind('vivid', 'unbind'));
    setTimeout(() => bind('vivid', 'bind'), 1000);
  }
  const frames = camera(request, { reconnect: true }).pipe(
    tap(note),
    takeWhile(() => times.filter((one) => one.streams === 2).length < 20, true),
  );
  await last(frames.pipe(saveVideo('/run/clip.mp4', { hardware: false })));

  const shown = times.at(-1).timestamp - times[0].timestamp;
  expect(Math.abs(probe('/run/clip.mp4').duration / shown - 1)).toBeLessThanOrEqual(0.05);
  const pictures = decode('/run/clip.mp4');
  for (const picture of [pictures[0], pictures.at(-1)]) expect(barError(picture)).toBeLessThanOrEqual(12);
  expect(mappings()).toBe(0);
});
