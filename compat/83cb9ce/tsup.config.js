import { defineConfig } from 'tsup';

// tsup leaves the dependencies in package.json out of a bundle, so the programs import the built packages when they run.
const common = { format: 'esm', target: 'node20', clean: true, silent: true };

export default defineConfig([
  { ...common, entry: ['src/*.ts'], outDir: 'dist/examples' },
  { ...common, entry: ['readme/program.ts'], outDir: 'dist/readme' },
]);
