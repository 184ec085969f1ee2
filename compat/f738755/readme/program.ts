import { applyTo, bestFirst, describeFormat, matching, tryOn, withVideoNode } from '@rx-v4l2/core';

withVideoNode('/dev/video0', (video) =>
  video.modes().pipe(
    matching({ frameRate: { min: 30 } }),
    bestFirst(({ width, height }) => -width * height),
    tryOn(video),
    applyTo(video),
  ),
).subscribe((chosen) => console.log(describeFormat(chosen)));
// MJPG 1920x1080 at 30 fps
