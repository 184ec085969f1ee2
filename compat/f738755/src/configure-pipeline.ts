// Sets up a whole pipeline from one request, and captures a frame to prove it.
import { applyPlan, describeFormat, planPipeline, withMedia } from '@rx-v4l2/core';
import { vimc } from '@rx-v4l2/testing';
import { firstValueFrom } from 'rxjs';
import { chooseDevice, report } from './support/device';

const { path, options } = chooseDevice(vimc(), '/dev/media0');

withMedia(
  path,
  // A scope also takes an async function, and stays open until that ends.
  async (media) => {
    const { entities } = await firstValueFrom(media.topology());
    const captures = entities.filter(({ type, pads }) => type === 'video' && pads[0]?.direction === 'sink');
    const to = process.argv[3] ?? captures.at(-1)?.name ?? '';

    const plan = await firstValueFrom(
      planPipeline(media, { to, constraints: { width: 640, height: 360 } }).pipe(applyPlan(media)),
    );
    console.log(`${plan.path.join(' -> ')}: ${describeFormat(plan.result)}, in ${plan.steps.length} steps`);

    const frame = await firstValueFrom(media.videoNode(to).frames());
    console.log(`Captured ${frame.planes[0]?.length} bytes`);
  },
  options,
).subscribe({ error: report });
