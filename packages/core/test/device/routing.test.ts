import { withSubdev } from '@rx-v4l2/core';
import { errno, ioctls } from '@rx-v4l2/ioctl';
import { fakeKernel } from '@rx-v4l2/testing';
import { failure } from '../../../../test-support/observe';
import { bench, route } from '../../../../test-support/rigs';

it.each(['EINVAL', 'ENXIO'])('takes %s for a refusal of the routes, and not for a fault', async (code) => {
  const fake = fakeKernel([bench()]);
  const setRouting = ioctls.VIDIOC_SUBDEV_S_ROUTING.request(fake.abi);
  const { ioctl } = fake;
  fake.ioctl = (fd, request, ...rest) =>
    request === setRouting ? -errno[code] : ioctl.call(fake, fd, request, ...rest);
  const { path } = fake.nodes().find(({ name }) => name === 'bench router');
  const trial = withSubdev(path, (router) => router.setRoutes([route(0, 0, 2, 0)], { which: 'try' }), { kernel: fake });
  expect(await failure(trial)).toMatchObject({
    code,
    kind: 'invalid-argument',
    message: expect.stringContaining('cannot route streams this way'),
  });
});
