import { copyFileSync, readdirSync } from 'node:fs';
import { basename } from 'node:path';
import { defineConfig } from 'tsup';
import buildWasm from './scripts/build-wasm.js';

await buildWasm();

const build = (folder, entry, more) => ({
  entry: [`${folder}/src/${entry}`],
  outDir: `${folder}/dist`,
  format: 'esm',
  target: 'node20',
  // It must list only sources: the builds run side by side, and each deletes its own old declarations.
  tsconfig: 'tsconfig.json',
  external: [/^@rx-v4l2\//, 'sharp'],
  clean: true,
  silent: true,
  ...more,
});

// RxJS is hundreds of files, which take longer to load than Node takes to start. So the command carries what it uses.
const command = {
  external: ['sharp'],
  noExternal: [/^@rx-v4l2\//, 'rxjs'],
  // Only its ES modules can be left out one by one.
  esbuildOptions: (options) => void (options.alias = { rxjs: './node_modules/rxjs/dist/esm/index.js' }),
  minifyWhitespace: true,
  minifySyntax: true,
};

const packages = (env) => [
  // Types take most of a build's time, so they are made only with --env.TYPES=1.
  ...['ioctl', 'core', 'picture', 'testing'].map((name) =>
    build(`packages/${name}`, 'index.ts', { format: ['esm', 'cjs'], shims: true, dts: Boolean(env?.TYPES) }),
  ),
  build('packages/cli', 'full.ts', {
    ...command,
    clean: ['!*.cjs'],
    onSuccess: async () => copyFileSync('node_modules/rxjs/LICENSE.txt', 'packages/cli/dist/RXJS-LICENSE.txt'),
  }),
  build('packages/cli', '{main,quick-list}.ts', { ...command, format: 'cjs', shims: true, clean: false }),
];

/** An entry for each test file in a folder, by its name. */
function testsIn(folder) {
  const files = readdirSync(folder).filter((file) => file.endsWith('.test.ts'));
  return Object.fromEntries(files.map((file) => [basename(file, '.ts'), `${folder}/${file}`]));
}

const programs = [
  build('examples', '*.ts'),
  // A board has no Jest, whose compiler is native code, and reads one file much faster than hundreds.
  build('lab', '', {
    entry: {
      ...testsIn('lab/board-test'),
      'camera-worker': 'lab/test/support/camera-worker.ts',
    },
    format: 'cjs',
    shims: true,
    external: ['sharp'],
    noExternal: [/^(?!sharp$)/],
    removeNodeProtocol: false,
  }),
  build('bench', '{lab,board,scaling,host}.ts'),
];

// An install from git has only the root's dependencies, which are not enough for the programs.
export default defineConfig(({ env }) => [...packages(env), ...(env?.ONLY_PACKAGES ? [] : programs)]);
