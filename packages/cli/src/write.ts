// Writing that either finishes or throws. Node's streams queue without limit for a slow pipe, and take a short write to
// a file for a whole one.
import { accessSync, chmodSync, chownSync, constants, existsSync, lstatSync, realpathSync, renameSync } from 'node:fs';
import { rmSync, writeFileSync, writeSync } from 'node:fs';
import { dirname, join } from 'node:path';

const PAUSE_MS = 2;
/** A file may be writable although it is another user's, is in a read-only folder, or is mounted into a container. */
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

/** The old file stays until the new one is whole, unless putting a new file in its place would lose something. */
export function replaceFile(path: string, bytes: Uint8Array): void {
  const target = existsSync(path) ? realpathSync(path) : path;
  const old = lstatSync(target, { throwIfNoEntry: false });
  // A named pipe, a link to a file that is yet to be made, or a file with several names.
  if (old && (!old.isFile() || old.nlink > 1)) return writeFileSync(path, bytes);
  // Renaming would replace even a file that is read-only.
  if (old) accessSync(target, constants.W_OK);
  const partial = join(dirname(target), `.rx-v4l2-${Math.random().toString(36).slice(2)}.part`);
  try {
    writeFileSync(partial, bytes, { mode: old?.mode, flag: 'wx' });
    if (old) chownSync(partial, old.uid, old.gid);
    if (old) chmodSync(partial, old.mode);
    renameSync(partial, target);
  } catch (error) {
    if (existsSync(partial)) rmSync(partial);
    if (!old || !CANNOT_RENAME.includes((error as NodeJS.ErrnoException).code)) throw error;
    writeFileSync(target, bytes);
  }
}
