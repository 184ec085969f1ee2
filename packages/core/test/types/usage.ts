import { applyTo, bestFirst, matching, negotiate, tryOn, withSubdev, withVideoNode } from '@rx-v4l2/core';
import type { Control, Format, Frame, Pad, Settings, VideoNode } from '@rx-v4l2/core';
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

video.frames().subscribe(({ planes, format }) => {
  void [new Blob(planes), new Response(planes[0]), format.planes.length];
  structuredClone(planes, { transfer: planes.map(({ buffer }) => buffer) });
});
video.controls().subscribe((control) => control.type === 'integer' && control.max - control.min);
// @ts-expect-error -- a 64-bit limit may be a string
video.controls().subscribe((control) => control.max - control.min);

// What was written against the wider types still compiles.
declare const anyFormat: Format;
declare const anyBytes: Uint8Array;
({ planes: [anyBytes], format: anyFormat, sequence: 0, timestamp: 0, dropped: 0, error: false }) satisfies Frame;
video.frames() satisfies Observable<Frame>;
video.controls() satisfies Observable<Control>;
