export default {
  testMatch: ['<rootDir>/{packages/*,examples}/test/**/*.test.ts'],
  // Those need other programs than Node. jest.programs.config.js runs them.
  testPathIgnorePatterns: ['/node_modules/', '\\.programs\\.test\\.ts$'],
  transform: { '(\\.ts|simd/binary\\.js|chart-\\w+\\.js)$': ['@swc/jest', { jsc: { target: 'es2022' } }] },
  moduleNameMapper: { '^@rx-v4l2/(\\w+)$': '<rootDir>/packages/$1/src/index.ts' },
  testTimeout: 60_000,
};
