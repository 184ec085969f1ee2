import './support/runner';
import { linuxKernel } from '@rx-v4l2/ioctl';
import { contract } from '../../test-support/contract';
import { has } from './support/guest';

describe('the contract, on real drivers', () => contract(linuxKernel, has));
