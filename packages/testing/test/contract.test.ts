import { fakeKernel, vimc } from '@rx-v4l2/testing';
import { contract, profiles } from '../../../test-support/contract';
import { bench } from '../../../test-support/rigs';

describe.each([
  ['6.12', 'x64'],
  ['6.12', 'arm'],
  ['6.12', 'ia32'],
  ['6.12-restricted', 'arm64'],
  ['6.1', 'x64'],
])('the contract, on a fake %s for %s', (profile, abi) => {
  const has = profiles[profile];
  const version = has.clientCapabilities ? '6.12' : '6.1';
  const kernel = fakeKernel([vimc(), ...(has.bench ? [bench(has)] : [])], { version, streams: has.streams, abi });
  contract(kernel, has);
  afterEach(() => expect([kernel.descriptors, kernel.mappings]).toEqual([0, 0]));
});
