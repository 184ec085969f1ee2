/**
 * A fake Linux kernel with cameras, for testing without hardware. It depends on no test runner.
 *
 * @packageDocumentation
 * @module testing
 */
export { fakeKernel } from './kernel/fake-kernel';
export type { FakeEvent, FakeKernel, FakeKernelOptions } from './kernel/interface';
export type { FakeCall, FakeRule } from './kernel/script';

export { fakeMedia, fakeSubdev, fakeVideoNode } from './declare/factories';
export type * from './declare/types';

export { imx219 } from './ready-made/imx219';
export { ov5640 } from './ready-made/ov5640';
export { raspberryPi, type RaspberryPiOptions } from './ready-made/raspberry-pi';
export type { FakeScene } from './light/scene';
export { usbWebcam } from './ready-made/usb-webcam';
export { uvcWebcam } from './ready-made/uvc-webcam';
export { v4l2loopback, type LoopbackOptions } from './ready-made/v4l2loopback';
export { vimc } from './ready-made/vimc';

export { MAX_FILE_BYTES } from './files/decode';
export { LoadError } from './files/load-error';
export { loadDevices, parseDevices } from './files/parse-devices';
export { recordSnapshot } from './snapshot/record-snapshot';
