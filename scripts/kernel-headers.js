import { execFileSync } from 'node:child_process';

/** The lab's Linux 6.12 user-space headers. */
export const headers = execFileSync('lab/lab', ['--headers'], {
  encoding: 'utf8',
  env: { ...process.env, LAB_KERNEL: '6.12' },
  stdio: ['ignore', 'pipe', 'inherit'],
}).trim();

// These headers have not been through `make headers_install`, so its few edits are made here.
export const compilerFlags = [
  `-I${headers}`,
  '-D__EXPORTED_HEADERS__',
  '-D__user=',
  '-D__force=',
  `-I${import.meta.dirname}/stubs`,
];

export const includes = ['videodev2', 'v4l2-subdev', 'media', 'media-bus-format']
  .map((name) => `#include <linux/${name}.h>\n`)
  .join('');
