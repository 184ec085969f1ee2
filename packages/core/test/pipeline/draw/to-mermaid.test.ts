import { toMermaid } from '@rx-v4l2/core';
import { vimc } from '@rx-v4l2/testing';
import { of } from 'rxjs';
import { one } from '../../../../../test-support/observe';
import { rig } from '../../../../../test-support/rigs';

const topology = one(rig(vimc()).media((media) => media.inspect()));
const hostile = { ...topology, entities: [{ ...topology.entities[9], name: 'a"]; x|{<b>} `#&\\\n' }], links: [] };

it('shows formats and marks only the bad links', () => {
  expect(toMermaid(topology)).toContain('e1 ==>|"0 to 0: bad code"| e5');
  expect(toMermaid(topology).match(/linkStyle \d+/g)).toEqual(['linkStyle 0', 'linkStyle 2']);
});

it('keeps a hostile name as text', () => {
  expect(toMermaid(hostile)).toContain(
    'e28["a#34;#93;#59; x#124;#123;#60;b#62;#125; #96;#35;#38;#92;#92;u#123;a#125;<br>',
  );
});

it('refuses an Observable in place of its value', () => {
  for (const wrong of [undefined, of({ entities: [], links: [] })])
    expect(() => toMermaid(wrong)).toThrow(/the value that media.inspect\(\)/);
});
