import type { FakeScene } from '@rx-v4l2/testing';

/** A grey wall. In the fourth second, a white figure crosses it. */
export const passerBy: FakeScene = (time, { data, width, height }) => {
  data.fill(90);
  const progress = (time - 3000) / 1000;
  if (progress < 0 || progress >= 1) return;
  const size = Math.floor(width / 5);
  const left = Math.floor(progress * (width - size));
  for (let y = Math.floor(height / 4); y < height; y++) {
    const start = 3 * (y * width + left);
    data.fill(240, start, start + 3 * size);
  }
};
