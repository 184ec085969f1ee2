import { readFileSync } from 'node:fs';
import { camera, describeFormat } from '@rx-v4l2/core';
import { fakeKernel, parseDevices } from '@rx-v4l2/testing';
import { first } from 'rxjs';
import { last } from '../../../../test-support/observe';

export const boardKernel = (name) =>
  fakeKernel(parseDevices(readFileSync(`packages/testing/test/fixtures/boards/${name}.snapshot.json`)));

export const firstFormat = async (kernel, request) =>
  describeFormat((await last(camera(request, { kernel }).pipe(first()))).format);

export const streamedNodes = (kernel) =>
  kernel.calls.flatMap(({ name, path }) => (name === 'VIDIOC_STREAMON' ? path : []));
