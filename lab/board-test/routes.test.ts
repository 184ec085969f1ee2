// Scripts that set routes and streams, which only the v4l-utils of the Linux 7.3 guest can run.
import './support/runner';
import { applyPlan, devices, planPipeline, toShellScript, withMedia } from '@rx-v4l2/core';
import { first } from 'rxjs';
import { exactly, last } from '../../test-support/observe';
import { shell } from './support/board';

const to = (stream) => ({ entity: 'bench router', pad: 2, stream });
const imx219 = { from: 'imx219 9-0010', constraints: exactly(1920, 1080) };
const ov5640 = { from: 'ov5640 9-003c', constraints: { code: 'YUYV8_1X16', ...exactly(1280, 720), frameRate: 15 } };

it.each([
  ['imx219', { ...imx219, to: to(1) }, '0/0 -> 2/1 [ACTIVE]'],
  ['ov5640', { ...ov5640, to: to(0) }, '1/0 -> 2/0 [ACTIVE]'],
])("a script sends %s to the other sensor's stream, as applyPlan does", async (_, request, route) => {
  const { path } = await last(devices().pipe(first(({ name }) => name === 'sensor bench')));
  const printed = () => shell(`media-ctl -d ${path} -p`);
  function startOver() {
    shell(
      `media-ctl -d ${path} -R '"bench router" [0/0 -> 2/0 [1], 1/0 -> 2/1 [1]]'`,
      `media-ctl -d ${path} -V '"imx219 9-0010":0 [fmt:SRGGB10_1X10/640x480]'`,
      `media-ctl -d ${path} -V '"ov5640 9-003c":0 [fmt:UYVY8_1X16/640x480@1/30]'`,
    );
    return printed();
  }

  const start = startOver();
  const plan = await last(withMedia(path, (media) => planPipeline(media, request).pipe(applyPlan(media))));
  const applied = printed();
  expect([start.includes(route), applied.includes(route)]).toEqual([false, true]);

  expect(startOver()).toBe(start);
  shell(toShellScript(plan));
  expect(printed()).toBe(applied);
});
