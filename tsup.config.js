import { defineConfig } from 'tsup';

// Types take most of a build's time, and only packing and the API report need them.
const dts = process.env.TYPES === '1';

const shared = {
  target: 'node20',
  tsconfig: 'tsconfig.base.json',
  external: [/^@rx-v4l2\//, 'commander', 'json-stringify-pretty-compact', 'koffi', 'pngjs', 'rxjs', 'zod'],
  clean: true,
  silent: true,
};

const library = (name) => ({
  ...shared,
  entry: [`packages/${name}/src/index.ts`],
  outDir: `packages/${name}/dist`,
  format: ['esm', 'cjs'],
  shims: true,
  dts,
});

export default defineConfig([
  library('ioctl'),
  library('core'),
  library('testing'),
  { ...shared, entry: ['packages/cli/src/main.ts'], outDir: 'packages/cli/dist', format: 'esm' },
  { ...shared, entry: ['bench/src/{lab,scaling}.ts'], outDir: 'bench/dist', format: 'esm' },
  { ...shared, entry: ['examples/src/*.ts'], outDir: 'examples/dist', format: 'esm' },
]);
