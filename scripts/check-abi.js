// Has the C compilers confirm every struct size, member offset, member size and request number, for each ABI.
import { execFileSync, spawnSync } from 'node:child_process';
import { ioctls, structs } from '../packages/ioctl/dist/index.js';
import { compilerFlags, includes } from './kernel-headers.js';

const compilers = {
  x64: 'x86_64-linux-gnu',
  arm64: 'aarch64-linux-gnu',
  arm: 'arm-linux-gnueabihf',
  ia32: 'i686-linux-gnu',
};

execFileSync(
  'lab/need-packages',
  [
    ...['aarch64-linux-gnu', 'arm-linux-gnueabihf', 'i686-linux-gnu'].map((target) => `gcc-${target}`),
    ...['arm64', 'armhf', 'i386'].map((arch) => `libc6-dev-${arch}-cross`),
  ],
  { stdio: 'inherit' },
);

function* memberClaims(tag, struct, abi, prefix = '', base = 0) {
  for (const [name, type] of Object.entries(struct.members)) {
    const offset = base + struct.offsets(abi)[name];
    yield `offsetof(struct ${tag}, ${prefix}${name}) == ${offset}`;
    yield `sizeof(((struct ${tag} *) 0)->${prefix}${name}) == ${type.size(abi)}`;
    if (type.members) yield* memberClaims(tag, type, abi, `${prefix}${name}.`, offset);
    if (type.element?.members)
      yield* memberClaims(tag, type.element, abi, `${prefix}${name}[1].`, offset + type.element.size(abi));
  }
}

function* claims(abi) {
  for (const { name, request } of Object.values(ioctls)) yield `${name} == ${request(abi)}u`;
  for (const struct of new Set([...Object.values(ioctls).map((ioctl) => ioctl.struct), ...Object.values(structs)])) {
    if (!struct.name) continue;
    yield `sizeof(struct ${struct.name}) == ${struct.size(abi)}`;
    yield* memberClaims(struct.name, struct, abi);
  }
}

function compile(abi, list) {
  const input = `${includes}#include <stddef.h>\n${list.map((claim) => `_Static_assert(${claim}, "${claim}");`).join('\n')}`;
  return spawnSync(`${compilers[abi]}-gcc`, [...compilerFlags, '-fsyntax-only', '-xc', '-'], {
    input,
    encoding: 'utf8',
  });
}

for (const abi of Object.keys(compilers)) {
  const list = [...claims(abi)];
  const { status, stderr, error } = compile(abi, list);
  if (status !== 0) throw new Error(`${abi}: the C compiler disagrees.\n${error ?? stderr}`);
  console.log(`${abi}: ${list.length} assertions hold`);
}
if (
  !compile('arm', [...claims('x64')]).stderr.includes('static assertion failed: "sizeof(struct v4l2_format) == 208"')
) {
  throw new Error('The check took 64-bit layouts for 32-bit ARM, so it proves nothing.');
}
