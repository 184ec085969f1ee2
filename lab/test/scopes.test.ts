import './support/runner';
import { withVideoNode } from '@rx-v4l2/core';
import { linuxKernel } from '@rx-v4l2/ioctl';
import { symlinkSync } from 'node:fs';
import { mergeMap, range } from 'rxjs';
import { all, failure, last } from '../../test-support/observe';
import { bind, nodeNamed, program, reset } from './support/guest';
import { sized } from './support/sweep';

const vivid = () => nodeNamed('vivid-000-vid-cap');
beforeAll(() => reset('vivid'));

const SCOPES = sized({ short: 400, sweep: 10_000 });

it(`${SCOPES} scopes that end by completion, error or unsubscribe leave no descriptor open`, () => {
  const counts = program(`
    import { readdirSync } from 'node:fs';
    const count = () => readdirSync('/proc/self/fd').length;
    const scope = (use) => v4l2.withSubdev('${nodeNamed('Scaler')}', use);
    const ends = [
      () => scope((scaler) => scaler.pad(0).getFormat()),
      () => scope((scaler) => scaler.pad(0).frameSizes('Y8_1X8')).pipe(rx.catchError(() => rx.EMPTY)),
      () => scope((scaler) => scaler.pad(0).codes()).pipe(rx.take(1)),
      () => scope(() => rx.NEVER).pipe(rx.takeUntil(rx.scheduled([0], rx.asapScheduler))),
    ];
    await rx.lastValueFrom(ends[0]());
    const before = count();
    let scopes = 0;
    rx.range(${SCOPES}).pipe(rx.mergeMap((i) => (scopes++, ends[i % 4]()), 8)).subscribe();
    process.once('beforeExit', () => console.log(JSON.stringify({ scopes, leaked: count() - before })));
  `);
  expect(counts).toEqual({ scopes: SCOPES, leaked: 0 });
});

it('more slow calls at once than koffi takes each get their own errno', async () => {
  const ask = (video, i) => (i % 2 ? video.getFormat() : video.frameSizes('0x5a5a5a5a'));
  const outcomes = await all(
    range(400).pipe(
      mergeMap((i) =>
        all(withVideoNode(nodeNamed('Raw Capture 0'), (video) => ask(video, i), { offload: 'all' })).then(
          () => 'ok',
          ({ code }) => code,
        ),
      ),
    ),
  );
  expect(outcomes.sort()).toEqual([...Array(200).fill('EINVAL'), ...Array(200).fill('ok')]);
});

it('64-bit and string controls reach the driver whole', async () => {
  const round = (control, value) =>
    last(
      withVideoNode(vivid(), (video) =>
        video.setControl(control, value).pipe(mergeMap(() => video.getControl(control))),
      ),
    );
  expect([
    await round('integer_64_bits', -(2n ** 63n) + 1n),
    await round('string', 'abcd'),
    await round('bitmask', 0x80000000),
  ]).toEqual(['-9223372036854775807', 'abcd', 0x80000000]);
  expect((await all(withVideoNode(vivid(), (video) => video.controlMenu('menu')))).map(({ index }) => index)).toEqual([
    1, 3, 4,
  ]);
});

it('a user without permission is told so, and can still list the devices', () => {
  const [message, devices] = program(
    `const error = await rx.lastValueFrom(v4l2.withVideoNode('${vivid()}', () => [])).catch((error) => error);
    console.log(JSON.stringify([error.kind + error.message, await rx.lastValueFrom(v4l2.devices().pipe(rx.toArray()))]))`,
    { uid: 1000 },
  );
  expect(message).toMatch(/^permission.*usermod/);
  expect(devices.map(({ problem }) => problem.kind)).toEqual(linuxKernel.nodes().map(() => 'permission'));
});

it('a link to a node works, and another character device is refused', async () => {
  symlinkSync(vivid(), '/run/camera');
  expect((await last(withVideoNode('/run/camera', (video) => video.info()))).driver).toBe('vivid');
  expect((await failure(withVideoNode('/dev/null', () => []))).message).toContain('not a V4L2 device node');
});

it('an enumeration on an unbound device is an error, not an end', async () => {
  const modes = withVideoNode(vivid(), (video) => {
    bind('vivid', 'unbind');
    return video.modes();
  });
  expect(await failure(modes)).toMatchObject({ kind: 'disconnected', code: 'ENODEV' });
  bind('vivid', 'bind');
});
