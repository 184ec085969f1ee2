import { fakeKernel, v4l2loopback, vimc } from '@rx-v4l2/testing';
import { contract, profiles } from '../../../test-support/contract';
import { displayContract, loopbackContract } from '../../../test-support/output-contract';
import { bench, vividOutput } from '../../../test-support/rigs';

describe.each([
  ['6.12', 'x64'],
  ['6.12', 'arm'],
  ['6.12', 'ia32'],
  ['6.12-restricted', 'arm64'],
  ['6.1', 'x64'],
])('the contract, on a fake %s for %s', (profile, abi) => {
  const has = profiles[profile];
  const version = has.clientCapabilities ? '6.12' : '6.1';
  const kernel = fakeKernel([vimc(), vividOutput(), ...(has.bench ? [bench(has)] : [])], {
    version,
    streams: has.streams,
    abi,
  });
  contract(kernel, has);
  afterEach(() => expect([kernel.descriptors, kernel.mappings]).toEqual([0, 0]));
});

describe('the contract, on a fake single-planar output', () => {
  const kernel = fakeKernel([vividOutput({ multiPlanar: false })]);
  displayContract(kernel, () => '/dev/video0', { multiPlanar: false });
  afterEach(() => expect([kernel.descriptors, kernel.mappings]).toEqual([0, 0]));
});

describe.each([true, false])('the contract, on a fake v4l2loopback with exclusiveCaps %s', (exclusiveCaps) => {
  const kernel = fakeKernel([v4l2loopback({ exclusiveCaps })]);
  loopbackContract(kernel, () => '/dev/video0', { exclusiveCaps });
  afterEach(() => expect([kernel.descriptors, kernel.mappings]).toEqual([0, 0]));
});
