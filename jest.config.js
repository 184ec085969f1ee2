export default {
  testMatch: ['<rootDir>/{packages/*,examples}/test/**/*.test.ts'],
  transform: { '(\\.ts|simd/binary\\.js)$': ['@swc/jest', { jsc: { target: 'es2022' } }] },
  moduleNameMapper: { '^@rx-v4l2/(\\w+)$': '<rootDir>/packages/$1/src/index.ts' },
  testTimeout: 60_000,
};
