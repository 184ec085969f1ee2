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

/** Only RxJS's ES modules can be left out of a bundle one by one. */
function useRxjsModules(options) {
  const folder = './node_modules/rxjs/dist/esm';
  options.alias = { rxjs: `${folder}/index.js`, 'rxjs/testing': `${folder}/testing/index.js` };
}

// RxJS is hundreds of files, which take longer to load than Node takes to start. So the command carries what it uses.
const command = {
  external: ['sharp'],
  noExternal: [/^@rx-v4l2\//, 'rxjs'],
  esbuildOptions: useRxjsModules,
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

// A guest is too slow to compile its tests, and reads one file much faster than hundreds.
const forGuest = {
  external: ['sharp'],
  noExternal: [/^(?!sharp$)/],
  esbuildOptions: useRxjsModules,
  shims: true,
  removeNodeProtocol: false,
};

/** An entry for each test file in a folder, by its name. */
function testsIn(folder, prefix) {
  const files = readdirSync(folder).filter((file) => file.endsWith('.test.ts'));
  return Object.fromEntries(files.map((file) => [prefix + basename(file, '.ts'), `${folder}/${file}`]));
}

const programs = [
  build('examples', '*.ts'),
  build('lab', '', {
    ...forGuest,
    entry: {
      ...testsIn('lab/board-test', ''),
      ...testsIn('lab/test', 'x86/'),
      'camera-worker': 'lab/test/support/camera-worker.ts',
      library: 'lab/test/support/library.ts',
    },
    format: 'cjs',
    clean: ['!examples/**'],
  }),
  build('examples', '*.ts', { ...forGuest, outDir: 'lab/dist/examples', splitting: false }),
  build('bench', '{lab,board,scaling,host}.ts', { external: [/^@rx-v4l2\//, 'sharp', 'playwright-core'] }),
];

export default defineConfig(({ env }) => {
  // CI builds once, and then runs scripts side by side. Another build would delete files that they are reading.
  if (process.env.ALREADY_BUILT === '1') return [];
  // An install from git has only the root's dependencies, which are not enough for the programs.
  return [...packages(env), ...(env?.ONLY_PACKAGES ? [] : programs)];
});
