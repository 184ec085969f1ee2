import { toDot } from '@rx-v4l2/core';
import { vimc } from '@rx-v4l2/testing';
import { of } from 'rxjs';
import { one } from '../../../../../test-support/observe';
import { rig } from '../../../../../test-support/rigs';

const topology = one(rig(vimc()).media((media) => media.inspect()));
const hostile = { ...topology, entities: [{ ...topology.entities[9], name: 'a"]; x|{<b>} `#&\\\n' }], links: [] };

it('shows formats and marks only the bad links', () => {
  expect(toDot(topology)).toContain(
    'e5 [label="{{<p0> 0: SRGGB8_1X8 640x480}|Debayer A\\n/dev/v4l-subdev2|{<p1> 1: RGB888_1X24 640x480}}"',
  );
  expect(toDot(topology).match(/\S+ -> \S+(?=.*color=red)/g)).toEqual(['e1:p0:s -> e5:p0:n', 'e3:p0:s -> e8:p0:n']);
});

it('keeps a hostile name as text', () => {
  expect(toDot(hostile)).toContain(String.raw`{a\"]; x\|\{\<b\>\} ${'`'}#&amp;\\\\u\{a\}\n`);
});

it('refuses an Observable in place of its value', () => {
  for (const wrong of [undefined, of({ entities: [], links: [] })])
    expect(() => toDot(wrong)).toThrow(/the value that media.inspect\(\)/);
});
