// Writes each package's public API to api/. With --check, fails if it differs or an export has no TSDoc.
import { readFileSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { execFileSync } from 'node:child_process';
import { Extractor, ExtractorConfig } from '@microsoft/api-extractor';

const isCheck = process.argv.includes('--check');

for (const name of ['ioctl', 'core', 'picture', 'testing']) {
  const folder = resolve('packages', name);
  const config = ExtractorConfig.prepare({
    packageJsonFullPath: `${folder}/package.json`,
    configObject: {
      projectFolder: folder,
      mainEntryPointFilePath: `${folder}/dist/index.d.ts`,
      newlineKind: 'lf',
      compiler: {
        overrideTsconfig: {
          compilerOptions: {
            target: 'ES2022',
            module: 'ESNext',
            moduleResolution: 'Bundler',
            strict: true,
            skipLibCheck: true,
            types: [],
          },
          files: ['dist/index.d.ts'],
        },
      },
      apiReport: {
        enabled: true,
        reportFileName: name,
        reportFolder: resolve('api'),
        reportTempFolder: `${folder}/node_modules/.cache`,
        includeForgottenExports: true,
      },
      messages: {
        extractorMessageReporting: {
          'ae-missing-release-tag': { logLevel: 'none' },
          'ae-undocumented': { logLevel: 'error' },
          // ioctl's tables are described by their own types; elsewhere a type in the API must have a name to import.
          'ae-forgotten-export': { logLevel: name === 'ioctl' ? 'none' : 'error' },
          default: { logLevel: 'error' },
        },
      },
    },
  });
  const { errorCount, apiReportChanged } = Extractor.invoke(config, {
    localBuild: !isCheck,
    showVerboseMessages: false,
  });
  if (errorCount > 0 || (isCheck && apiReportChanged)) process.exitCode = 1;
}

// The command's flags are API too.
const help = (...command) =>
  execFileSync(process.execPath, ['packages/cli/bin/rx-v4l2.js', ...command, '--help'], { encoding: 'utf8' });
const commands = [...help().matchAll(/^ {2}(\w+) \[options\]/gm)].map(([, command]) => command);
const text = [help(), ...commands.map((command) => help(command))].join('\n');
if (!isCheck) writeFileSync('api/cli.txt', text);
else if (readFileSync('api/cli.txt', 'utf8') !== text) {
  console.error("The command's flags differ from api/cli.txt.");
  process.exitCode = 1;
}
if (process.exitCode && isCheck)
  console.error('If this breaks no released program, run `pnpm generate` and commit api/.');
