// With `node --import`, puts fakes in the place of the real kernel, so that a program can be tested unchanged.
// FAKES has a JSON list of [factory, argument]. SIGUSR2 unplugs the first fake, or plugs it in again.
import { linuxKernel } from '@rx-v4l2/ioctl';
import * as testing from '@rx-v4l2/testing';
import { interval } from 'rxjs';

/** Each of its JPEGs has its frame's number in a comment. They are well formed, but show nothing. */
function numberedWebcam() {
  const header = (sequence) => `\xff\xd8\xff\xfe\x00\x12${`frame ${sequence};`.padEnd(16)}`;
  const rest = '\xff\xdb\x00\x02\xff\xc0\x00\x08\x08\x02\xd0\x05\x00\x00\xff\xda';
  const paint = ([plane], _, sequence, setLength) => {
    plane.set(Buffer.from(header(sequence) + rest, 'latin1'));
    plane.set([0xff, 0xd9], 1000);
    setLength(1000 + 2);
  };
  return testing.fakeVideoNode({ formats: [{ code: 'MJPG', sizes: ['1280x720'], rates: [30] }], paint });
}

/** It says 30 frames a second, and sends 10. Each is 4 brighter than the one before. */
function dimWebcam() {
  const paint = ([plane], _, sequence) => plane.fill(4 * sequence);
  const formats = [{ code: 'GREY', sizes: ['64x48'], rates: [30] }];
  return testing.fakeVideoNode({ formats, clock: interval(100), paint });
}

const brokenWebcam = () =>
  testing.fakeVideoNode({ formats: [{ code: 'MJPG', sizes: ['64x48'] }], paint: () => undefined });

/** Sends each frame that is written to it to the parent process. */
const tappedLoopback = () => testing.v4l2loopback({ show: ([bytes], format) => process.send({ bytes, format }) });

const factories = { ...testing, tappedLoopback, numberedWebcam, dimWebcam, brokenWebcam };
const devices = JSON.parse(process.env.FAKES).flatMap(([name, argument]) => factories[name](argument));
const fake = testing.fakeKernel(devices, { log: false });
for (const key of Object.keys(linuxKernel)) linuxKernel[key] = fake[key]?.bind?.(fake) ?? fake[key];

let isPlugged = true;
process.on('SIGUSR2', () => {
  if (isPlugged) fake.unplug('/dev/video0');
  else fake.plug(devices[0]);
  isPlugged = !isPlugged;
});
