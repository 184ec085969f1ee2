// Compiles the picture package's AssemblyScript into a module that holds the binary, so that bundlers carry it along.
import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, realpathSync, writeFileSync } from 'node:fs';

const source = 'packages/picture/assembly';
const target = 'packages/picture/src/simd/binary.js';

export default async function buildWasm() {
  const hash = createHash('sha256').update(realpathSync('node_modules/assemblyscript'));
  for (const file of ['scripts/build-wasm.js', ...readdirSync(source).map((name) => `${source}/${name}`)])
    hash.update(readFileSync(file));
  const banner = `// Built by scripts/build-wasm.js from ${hash.digest('hex')}.\n`;
  if (existsSync(target) && readFileSync(target, 'utf8').startsWith(banner)) return;

  const { main } = await import('assemblyscript/asc');
  const { default: binaryen } = await import('assemblyscript/binaryen');
  let binary;
  const options = '--enable simd --runtime stub --noAssert --use abort= -O3 --outFile out.wasm'.split(' ');
  const { error, stderr } = await main([`${source}/index.ts`, ...options], {
    writeFile: (_, contents) => void (binary = contents),
  });
  if (error) throw new Error(`${stderr}`, { cause: error });

  // Node 20 does not inline WebAssembly, and a call for every few pixels would cost more than their arithmetic.
  const module = binaryen.readBinary(binary);
  module.setFeatures(binaryen.Features.SIMD128 | binaryen.Features.SignExt | binaryen.Features.NontrappingFPToInt);
  binaryen.setAlwaysInlineMaxSize(10_000);
  module.optimize();
  writeFileSync(target, `${banner}export const base64 = '${Buffer.from(module.emitBinary()).toString('base64')}';\n`);
}
