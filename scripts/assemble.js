// Makes the repository itself installable, as one package: builds the five into dist/ and points them at each other.
import { execSync } from 'node:child_process';
import { cpSync, existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';

// In a developer's checkout the workspace does that, and every install would only be slower.
if (process.env.npm_config_user_agent?.startsWith('pnpm') && existsSync('.git')) process.exit();

execSync('tsup --env.TYPES=1 --env.ONLY_PACKAGES=1', { stdio: 'inherit' });
rmSync('dist', { recursive: true, force: true });
for (const name of ['ioctl', 'core', 'picture', 'testing', 'cli']) {
  cpSync(`packages/${name}/dist`, `dist/${name}`, { recursive: true });
  for (const path of readdirSync(`dist/${name}`).map((file) => `dist/${name}/${file}`)) {
    const text = readFileSync(path, 'utf8').replaceAll('@rx-v4l2/core', 'rx-v4l2').replaceAll('@rx-v4l2/', 'rx-v4l2/');
    writeFileSync(path, path === 'dist/cli/main.cjs' ? `#!/usr/bin/env node\n${text}` : text);
  }
}
cpSync('packages/testing/snapshot.schema.json', 'dist/testing/snapshot.schema.json');
