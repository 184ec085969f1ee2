// What the SDK must do on a USB webcam. It runs unchanged on uvcWebcam() and on the lab's camera under uvcvideo.
import { applyPlan, describeFormat, negotiate, planPipeline, withMedia, withVideoNode } from '@rx-v4l2/core';
import jpeg from 'jpeg-js';
import { exhaustMap, first, take } from 'rxjs';
import { all, exactly, failure, last, like } from './observe';

/** `camera` gives the paths of its `video` node and its `media` device. */
export function webcamContract(kernel, camera) {
  const video = (use) => withVideoNode(camera().video, use, { kernel });
  const settle = (constraints) => last(video((node) => negotiate(node, constraints)));
  const values = async () =>
    Object.fromEntries((await all(video((node) => node.controlStates()))).map(({ key, value }) => [key, value]));
  const set = (changes) => video((node) => node.setControls(changes));

  it.each([
    [{ width: 1280 }, 'MJPG 1280x720 at 30 fps'],
    [{ width: 1920, height: 1080 }, 'MJPG 1920x1080 at 30 fps'],
    [{ width: 1920, code: ['YUYV', 'MJPG'] }, 'YUYV 1920x1080 at 5 fps'],
    [{ width: 320, frameRate: { max: 25 } }, 'YUYV 320x240 at 20 fps'],
    [{}, 'YUYV 640x480 at 30 fps'],
  ])('%j gives %s', async (constraints, result) => {
    expect(describeFormat(await settle(constraints))).toBe(result);
  });

  it('is planned through its media device', async () => {
    const plan = await last(
      withMedia(
        camera().media,
        (media) => planPipeline(media, { to: camera().video, constraints: { width: 1280 } }).pipe(applyPlan(media)),
        { kernel },
      ),
    );
    expect(describeFormat(plan.result)).toBe('MJPG 1280x720 at 30 fps');
  });

  it('is locked by a scope that streams, and not by one that has only negotiated', async () => {
    const seen = await last(
      video(async (node) => {
        await last(negotiate(node, { width: 320 }));
        const other = await settle({ code: 'MJPG', width: 160 });
        const refused = await last(
          node.frames().pipe(
            exhaustMap(() => settle({}).catch(({ kind }) => kind)),
            first(),
          ),
        );
        return [other.width, refused];
      }),
    );
    expect(seen).toEqual([160, 'busy']);
  });

  it('gives whole frames, by the clock of process.hrtime, and JPEGs that decode', async () => {
    const frames = async (code) => {
      await settle({ code: { exact: code }, ...exactly(160, 120) });
      return all(video((node) => node.frames({ timeout: 60_000 }).pipe(take(3))));
    };
    const [raw, compressed] = [await frames('YUYV'), await frames('MJPG')];
    expect([...raw, ...compressed].map(({ error }) => error)).toEqual(Array(6).fill(false));
    expect(raw[2].planes[0]).toHaveLength(160 * 120 * 2);
    expect(compressed[2].planes[0].length).toBeLessThan(160 * 120);
    expect(jpeg.decode(compressed[2].planes[0])).toMatchObject({ width: 160, height: 120 });
    expect(Math.abs(raw[2].timestamp - Number(process.hrtime.bigint()) / 1e6)).toBeLessThan(60_000);
  });

  it('gives each control with its value and its menu', async () => {
    const states = await all(video((node) => node.controlStates()));
    expect(states.map(({ key, min, max, value, flags }) => [key, min, max, value, ...flags].join(' '))).toEqual([
      'brightness -64 64 0',
      'contrast 0 95 32',
      'white_balance_automatic 0 1 1',
      'power_line_frequency 0 2 1',
      'white_balance_temperature 2800 6500 4600 inactive',
      'auto_exposure 0 3 3',
      'exposure_time_absolute 1 5000 156 inactive',
    ]);
    expect(states[5].menu).toEqual([
      { index: 1, name: 'Manual Mode' },
      { index: 3, name: 'Aperture Priority Mode' },
    ]);
  });

  it('sets a mode, by the name of its item, before the value that it locks', async () => {
    const before = await values();
    const changes = { exposure_time_absolute: 300, brightness: 99, auto_exposure: 'manual mode' };
    const chosen = { exposure_time_absolute: 300, brightness: 64, auto_exposure: 1 };
    expect(await last(set(changes))).toEqual(chosen);
    expect(await values()).toEqual({ ...before, ...chosen });
    await last(set({ exposure_time_absolute: 156, brightness: 0 }));
    await last(video((node) => node.setControl('auto_exposure', 'Aperture Priority Mode')));
  });

  it('sets several controls or none', async () => {
    const before = await values();
    const error = await failure(
      set({ exposure_time_absolute: 300, auto_exposure: 1, contrast: 5, white_balance_temperature: 3000 }),
    );
    expect(error).toMatchObject({ kind: 'read-only', leftChanged: [] });
    expect(await values()).toEqual(before);
  });

  it('answers a wrong name or item with the likely ones', async () => {
    expect((await failure(set({ contrast: 5, brigthness: 1 }))).message).toContain('Did you mean brightness?');
    expect((await failure(set({ contrast: 5, power_line_frequency: '55 Hz' }))).message).toBe(
      'power_line_frequency has no item "55 Hz". Its choices are: 0 "Disabled", 1 "50 Hz", 2 "60 Hz".',
    );
    expect((await values()).contrast).toBe(32);
  });

  it('hears a control that is set straight after the subscribe', async () => {
    const event = await last(
      video(async (node) => {
        const next = last(node.events().pipe(take(1)));
        await last(node.setControl('brightness', 7));
        const heard = await next;
        await last(node.setControl('brightness', 0));
        return heard;
      }),
    );
    expect(event).toEqual(like({ control: like({ key: 'brightness' }), value: 7 }));
  });
}
