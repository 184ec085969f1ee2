import base from './jest.config.js';

// The tests that need Chromium or ffmpeg.
export default {
  ...base,
  testMatch: ['<rootDir>/{packages/*,examples}/test/**/*.programs.test.ts'],
  // Each of those programs keeps several processors busy.
  maxWorkers: 1,
  testPathIgnorePatterns: ['/node_modules/'],
};
