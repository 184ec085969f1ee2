import { applyTo, bestFirst, matching, negotiate, tryOn, withSubdev, withVideoNode } from '@rx-v4l2/core';
import type { Pad, Settings, VideoNode } from '@rx-v4l2/core';
import type { Observable } from 'rxjs';

declare const pad: Pad;
declare const video: VideoNode;

pad
  .modes()
  .pipe(
    matching({ code: ['UYVY8_1X16', 0x2011] }),
    bestFirst(),
    tryOn(pad),
    applyTo(pad),
  ) satisfies Observable<Settings>;
withSubdev('', async () => 1) satisfies Observable<number>;
withVideoNode('', (node) => negotiate(node, { frameRate: { min: 30 } })) satisfies Observable<Settings>;
pad
  .frameSizes('MEDIA_BUS_FMT_SRGGB10_1X10')
  .subscribe((size) => (size.type === 'discrete' ? size.width : size.maxWidth));

// @ts-expect-error -- a misspelt code
pad.frameSizes('SRGGB10_1x10');
// @ts-expect-error -- a misspelt constraint
matching({ framerate: 30 });
// @ts-expect-error -- modes are not yet candidates
pad.modes().pipe(tryOn(pad));
// @ts-expect-error -- a node has no trial state
video.getFormat({ which: 'try' });
// @ts-expect-error -- values are read-only
video.getFormat().subscribe((format) => (format.width = 1));
