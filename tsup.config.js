import { defineConfig } from 'tsup';
import buildWasm from './scripts/build-wasm.js';

await buildWasm();

const build = (folder, entry, more) => ({
  entry: [`${folder}/src/${entry}`],
  outDir: `${folder}/dist`,
  format: 'esm',
  target: 'node20',
  tsconfig: 'tsconfig.base.json',
  external: [/^@rx-v4l2\//, 'sharp'],
  clean: true,
  silent: true,
  ...more,
});

export default defineConfig(({ env }) => [
  // Types take most of a build's time, so they are made only with --env.TYPES=1.
  ...['ioctl', 'core', 'picture', 'testing'].map((name) =>
    build(`packages/${name}`, 'index.ts', { format: ['esm', 'cjs'], shims: true, dts: Boolean(env?.TYPES) }),
  ),
  // RxJS is hundreds of files, which take longer to load than Node takes to start. So the command carries what it uses.
  build('packages/cli', 'main.ts', {
    external: ['sharp'],
    noExternal: [/^@rx-v4l2\//, 'rxjs'],
    esbuildOptions: (options) => void (options.conditions = ['es2015']),
  }),
  build('examples', '*.ts'),
  // A board has no Jest, whose compiler is native code, and reads one file much faster than hundreds.
  build('lab', '', {
    entry: {
      'board.test': 'lab/board-test/board.test.ts',
      'contract.test': 'lab/board-test/contract.test.ts',
      'camera-worker': 'lab/test/support/camera-worker.ts',
    },
    format: 'cjs',
    shims: true,
    external: ['sharp'],
    noExternal: [/^(?!sharp$)/],
    removeNodeProtocol: false,
  }),
  build('bench', '{lab,board,scaling,pictures}.ts'),
]);
