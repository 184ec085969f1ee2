export default {
  testMatch: ['<rootDir>/{packages/*,examples}/test/**/*.test.ts'],
  // Those need other programs than Node. jest.programs.config.js runs them.
  testPathIgnorePatterns: ['/node_modules/', '\\.programs\\.test\\.ts$'],
  transform: { '(\\.ts|simd/binary\\.js|chart-\\w+\\.js)$': ['@swc/jest', { jsc: { target: 'es2022' } }] },
  moduleNameMapper: { '^@rx-v4l2/(\\w+)$': '<rootDir>/packages/$1/src/index.ts' },
  // Jest would leave one processor idle, which on two is half of them.
  maxWorkers: '100%',
  // In Jest's sandbox each use of a global is a call into C++, which slows every loop over pixels.
  sandboxInjectedGlobals: [
    ...['Array', 'BigInt', 'Boolean', 'JSON', 'Map', 'Math', 'Number', 'Object', 'Reflect', 'Set', 'String', 'Symbol'],
    ...['DataView', 'Float32Array', 'Float64Array', 'Uint8Array', 'Uint16Array', 'Uint32Array'],
    ...['Buffer', 'Error', 'Infinity', 'Int16Array', 'Int32Array', 'Uint8ClampedArray', 'WeakMap'],
  ],
  setupFilesAfterEnv: ['<rootDir>/test-support/short-stacks.ts'],
  testTimeout: 60_000,
};
