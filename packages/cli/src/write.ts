// Writing that either finishes or throws. Node's streams queue without limit for a slow pipe, and take a short write to
// a file for a whole one.
import {
  accessSync,
  constants,
  existsSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
  writeSync,
} from 'node:fs';

const PAUSE_MS = 2;
/** The file may still be writable: its folder is read-only, or it is mounted into a container by itself. */
const CANNOT_RENAME: readonly unknown[] = ['EACCES', 'EPERM', 'EROFS', 'EBUSY'];

/** Waits for as long as the reader takes. */
export function writeAll(fd: number, bytes: Uint8Array): void {
  for (let at = 0; at < bytes.length;) {
    try {
      at += writeSync(fd, bytes, at);
    } catch (error) {
      // A full pipe says this if any program that shares it has made it non-blocking.
      if ((error as NodeJS.ErrnoException).code !== 'EAGAIN') throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, PAUSE_MS);
    }
  }
}

/** The old file stays until the new one is whole. A link is followed, and a named pipe is written to. */
export function replaceFile(path: string, bytes: Uint8Array): void {
  const old = existsSync(path) ? statSync(path) : undefined;
  if (old && !old.isFile()) return writeFileSync(path, bytes);
  // Renaming would replace even a file that is read-only.
  if (old) accessSync(path, constants.W_OK);
  const target = old ? realpathSync(path) : path;
  const partial = `${target}.${process.pid}.part`;
  try {
    writeFileSync(partial, bytes, { mode: old?.mode, flag: 'wx' });
    renameSync(partial, target);
  } catch (error) {
    if (existsSync(partial)) rmSync(partial);
    if (!old || !CANNOT_RENAME.includes((error as NodeJS.ErrnoException).code)) throw error;
    writeFileSync(target, bytes);
  }
}
