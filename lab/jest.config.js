import base from '../jest.config.js';

// The built packages, because the guest is too slow to compile the source at each boot.
export default {
  rootDir: '..',
  roots: ['<rootDir>/lab/test'],
  transform: base.transform,
  moduleNameMapper: { '^@rx-v4l2/(\\w+)$': '<rootDir>/packages/$1/dist/index.cjs' },
  setupFilesAfterEnv: ['<rootDir>/lab/test/support/guard.ts'],
  cacheDirectory: '/run/jest',
  testTimeout: 900_000,
  verbose: true,
};
