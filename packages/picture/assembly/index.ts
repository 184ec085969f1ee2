// AssemblyScript, which scripts/build-wasm.js compiles. Each function makes one line of a picture, 16 pixels at a time,
// so it reads and writes a little past the line's end. The caller leaves room for that.
// Helpers must be declared functions: AssemblyScript calls an arrow function through a table, and cannot inline it.
export { demosaicLine, unpackBytes, unpackWords } from './bayer';
export { balanceLine, colourHalf, greyHalf, setGamma } from './develop';
export { i420Lines, meanSamples } from './i420';
export { brightnessOf, dropAlpha } from './pack';
export { bytesLine, wordsLine } from './rgb';
export { anyYuvLine, packedLine, planarLine, semiPlanarLine, setMatrix } from './yuv';
