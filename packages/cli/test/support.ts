import { fakeKernel } from '@rx-v4l2/testing';
import { run } from '../src/program';

/** Runs the command on fakes. Raw output is collected in `bytes`, if that is given. */
export async function cli(args, { kernel = fakeKernel(), input = '', bytes, ...more } = {}) {
  const result = { out: '', err: '' };
  const terminal = {
    kernel,
    input: () => [Buffer.from(input)],
    out: (text) => (result.out += text),
    write: (data) => bytes.push(data),
    err: (text) => (result.err += text),
    readerLeft: new AbortController().signal,
    catchInterrupt: () => new AbortController().signal,
    ...more,
  };
  const status = await run(typeof args === 'string' ? args.split(' ') : args, terminal);
  return { ...result, status };
}

export const json = async (...args) => JSON.parse((await cli(...args)).out);

export const on = (...devices) => ({ kernel: fakeKernel(devices) });
