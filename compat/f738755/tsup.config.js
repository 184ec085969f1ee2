import { defineConfig } from 'tsup';

// tsup leaves the dependencies in package.json out of a bundle, so the programs import the built packages when they run.
const common = { format: 'esm', target: 'node20', silent: true };

// The viewer looks for its page beside its own folder.
export default defineConfig([
  { ...common, entry: ['src/*.ts'], outDir: 'dist', clean: ['!readme/**'] },
  { ...common, entry: ['readme/*.ts'], outDir: 'dist/readme', clean: true },
]);
