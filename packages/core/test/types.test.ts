import { execFileSync } from 'node:child_process';

it('types catch misuse, and infer through scopes and operators', () => {
  const run = () =>
    execFileSync(process.execPath, [require.resolve('typescript/bin/tsc'), '-p', `${__dirname}/types`], {
      encoding: 'utf8',
    });
  expect(run()).toBe('');
});
