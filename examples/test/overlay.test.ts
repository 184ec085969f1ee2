import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { barError, BARS } from '../../test-support/pictures';
import { rgbFromI420 } from '../../test-support/virtual-camera';

it("feeds a loopback device the camera's picture, with a red banner along the bottom", async () => {
  const args = ['--import', `${__dirname}/support/fake-machine.mjs`, `${__dirname}/../dist/overlay.js`, '/dev/video0'];
  const env = { ...process.env, FAKES: '[["usbWebcam"], ["tappedLoopback"]]' };
  const child = spawn(process.execPath, args, {
    env,
    stdio: ['ignore', 'ignore', 'inherit', 'ipc'],
    serialization: 'advanced',
  });
  const [{ bytes, format }] = await once(child, 'message').finally(() => child.kill());
  const { data, width } = rgbFromI420(bytes, format);
  const line = (number) => ({ data: data.subarray(3 * width * number), width, height: 1 });
  const tinted = BARS.map(([red, green, blue]) => [red / 4 + 150, green / 4, blue / 4]);
  expect(barError(line(410), BARS, 3)).toBeLessThanOrEqual(8);
  expect(barError(line(430), tinted, 3)).toBeLessThanOrEqual(8);
});
