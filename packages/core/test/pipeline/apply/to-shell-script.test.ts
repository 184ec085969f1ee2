import { execFileSync } from 'node:child_process';
import { negotiate, toFrameRate, toShellScript } from '@rx-v4l2/core';
import { imx219 } from '@rx-v4l2/testing';
import { one } from '../../../../../test-support/observe';
import { capture, chain, rig, sensor } from '../../../../../test-support/rigs';
import { planFor } from '../../support/pipelines';

describe('toShellScript', () => {
  /** Runs a script with stand-ins that print their arguments, one to a line. */
  const words = (script) =>
    execFileSync(
      'bash',
      [
        '-c',
        `media-ctl() { printf '%s\\n' "$@"; }; v4l2-ctl() { printf '%s\\n' "$@"; }; ${script.slice('#!/bin/sh'.length)}`,
      ],
      { encoding: 'utf8' },
    ).split('\n');

  it.each(["it's $(echo run) `x` \\ ;#", '"quoted" $HOME'])('keeps the name %p as text', (name) => {
    const plan = planFor(chain(sensor(name, '640x480'), capture(`${name}!`)), { to: `${name}!`, constraints: {} });
    const mark = name.includes('"') ? "'" : '"';
    expect(words(toShellScript({ ...plan, device: '/dev/my $dev' }))).toEqual(
      expect.arrayContaining([
        '/dev/my $dev',
        `${mark}${name}${mark}:0 [fmt:UYVY8_1X16/640x480 field:none colorspace:srgb]`,
        `${name}!`,
      ]),
    );
  });

  it.each(['line\nbreak', `both ' and "`])('refuses the name %p, which media-ctl cannot be given', (name) => {
    expect(() =>
      toShellScript(planFor(chain(sensor(name, '640x480'), capture()), { to: 'out', constraints: {} })),
    ).toThrow('no way to name');
  });
});

it('a rate that was reached by blanking is written as blanking', () => {
  const settings = one(rig(imx219()).pad((source) => negotiate(source, { width: 1920, frameRate: 10 })));
  const script = toShellScript({ device: '/dev/v4l-subdev0', pad: 0, settings });
  expect(toFrameRate(settings.interval)).toBeCloseTo(10, 2);
  expect([script.includes('--set-subdev-fps'), script.includes('vertical_blanking=')]).toEqual([false, true]);
});
