/** The WebAssembly module that the build makes of `assembly/`. */
export const base64: string;
