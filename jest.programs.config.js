import base from './jest.config.js';

// The tests that need Chromium or ffmpeg.
export default {
  ...base,
  testMatch: ['<rootDir>/{packages/*,examples}/test/**/*.programs.test.ts'],
  testPathIgnorePatterns: ['/node_modules/'],
};
