import { execFileSync } from 'node:child_process';
import { errno, linuxKernel } from '@rx-v4l2/ioctl';

const open = (path) => new Promise((resolve) => linuxKernel.open(path, resolve));

it('loads no native code on import', () => {
  const source =
    "for (const name of ['core', 'testing']) require(`./packages/${name}/dist/index.cjs`); console.log(Object.keys(require.cache).some((file) => /koffi/.test(file)))";
  expect(execFileSync(process.execPath, ['-e', source], { encoding: 'utf8' })).toBe('false\n');
});

it('does not open what is no device, and says ENOSYS on other hosts', async () => {
  const expected =
    process.platform === 'linux' ? [errno.ENOTTY, errno.ENOTTY, errno.ENOENT] : Array(3).fill(errno.ENOSYS);
  expect(await Promise.all([__filename, __dirname, '/no/such/node'].map(open))).toEqual(
    expected.map((value) => -value),
  );
});
