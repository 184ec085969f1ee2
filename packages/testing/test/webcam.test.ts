import { fakeKernel, uvcWebcam } from '@rx-v4l2/testing';
import { webcamContract } from '../../../test-support/webcam';

describe('the contract, on uvcWebcam()', () => {
  const kernel = fakeKernel([uvcWebcam()]);
  webcamContract(kernel, () => ({ video: '/dev/video0', media: '/dev/media0' }));
  afterEach(() => expect([kernel.descriptors, kernel.mappings]).toEqual([0, 0]));
});
