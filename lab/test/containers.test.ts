// Each program runs with mounts of its own, as in a container.
import './support/runner';
import { exactly } from '../../test-support/observe';
import { mediaOf, nodeNamed, program, reset, setUp, v4l2ctl } from './support/guest';

const NO_SYSFS = 'mount -t tmpfs none /sys';

/** A /dev with only some nodes, under the names given. */
const onlyNodes = (nodes) =>
  [
    'dev=$(mktemp -d); cp -a /dev/null /dev/urandom $dev',
    ...Object.entries(nodes).map(([name, path]) => `cp -a ${path} $dev/${name}`),
    'mount --bind $dev /dev',
  ].join('; ');

const print = (observable) => `console.log(JSON.stringify(await rx.lastValueFrom(${observable})));`;
const check = (path) =>
  print(`v4l2.withMedia('${path}', (media) => v4l2.checkPipeline(media, { to: 'Raw Capture 1' }))`);

beforeAll(async () => {
  reset('vimc');
  await setUp({ to: 'Raw Capture 1', constraints: exactly(64, 48) });
  v4l2ctl(nodeNamed('Raw Capture 1'), '--set-fmt-video=width=32');
});

it('finds a broken link with no sysfs', () => {
  expect(program(check(mediaOf('vimc')), { before: NO_SYSFS })).toMatchObject([
    { severity: 'error', fields: ['width'] },
  ]);
});

it('says what it could not check, and refuses to plan, when nodes are not passed in', () => {
  const before = onlyNodes({ media0: mediaOf('vimc'), video0: nodeNamed('Raw Capture 1') });
  const [findings, refusal] = program(
    `const use = (work) => rx.firstValueFrom(v4l2.withMedia('/dev/media0', work)).catch(({ message }) => message);
    console.log(JSON.stringify([
      await use((media) => v4l2.checkPipeline(media, { to: '/dev/video0' })),
      await use((media) => v4l2.planPipeline(media, { to: '/dev/video0', constraints: {} })),
    ]));`,
    { before },
  );
  expect(findings).toContainEqual(
    expect.objectContaining({ severity: 'unknown', message: expect.stringMatching(/"Sensor B".* is not in \/dev/) }),
  );
  expect(refusal).toMatch(/"Sensor B".* is not in \/dev/);
});

it('gives a node under another name its own identity', () => {
  const before = onlyNodes({ video0: nodeNamed('vivid-001-vid-cap') });
  expect(program(print('v4l2.devices().pipe(rx.toArray())'), { before })).toMatchObject([
    { path: '/dev/video0', name: 'vivid-001-vid-cap', driver: 'vivid' },
  ]);
});
