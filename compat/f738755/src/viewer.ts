// A page for a board with no screen: the live picture, a picker for camera and size, the controls and the pipeline.
// It listens on 127.0.0.1 only. From another machine, reach it with `ssh -L 8080:127.0.0.1:8080 BOARD`.
import type { AddressInfo } from 'node:net';
import { parseArgs } from 'node:util';
import { fakeKernel, uvcWebcam, vimc } from '@rx-v4l2/testing';
import { report } from './support/device';
import { createViewer } from './viewer/server';

const { values } = parseArgs({ options: { port: { type: 'string', default: '8080' }, fake: { type: 'boolean' } } });
const server = createViewer(values.fake ? { kernel: fakeKernel([uvcWebcam(), vimc()], { log: false }) } : {});

server.on('error', report).listen(Number(values.port), '127.0.0.1', () => {
  console.log(
    `Open http://127.0.0.1:${(server.address() as AddressInfo).port}/${values.fake ? ' to see the fakes' : ''}`,
  );
});
