import { withVideoNode } from '@rx-v4l2/core';
import { names } from '@rx-v4l2/ioctl';
import { take } from 'rxjs';
import { bent } from '../../../../test-support/bent-kernel';
import { all } from '../../../../test-support/observe';
import { camera } from '../support/cameras';

it.each([
  ['alternate', ['bottom', 'top', 'any'], ['bottom', 'top', undefined]],
  ['top', ['any', 'none', 'bottom'], ['top', 'top', 'top']],
  ['interlaced', ['interlaced', 'top', 'any'], [undefined, undefined, undefined]],
  ['none', ['none', 'top', 'any'], [undefined, undefined, undefined]],
])('with the field order %s, buffers marked %j are the fields %j', async (order, marks, expected) => {
  const kernel = bent(camera().kernel, (name, argument, result) => {
    if (name === 'VIDIOC_G_FMT') argument.fmt.pix.field = names.field.value(order);
    if (name === 'VIDIOC_DQBUF' && result === 0) argument.field = names.field.value(marks[argument.index] ?? 'any');
  });
  const frames = await all(withVideoNode('/dev/video0', (video) => video.frames().pipe(take(3)), { kernel }));
  expect(frames.map(({ field }) => field)).toEqual(expected);
});
