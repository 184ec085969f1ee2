import { randomBytes } from 'node:crypto';
import { accessSync, constants, readlinkSync, realpathSync, statSync, type Stats } from 'node:fs';
import { open, rename, rm, type FileHandle } from 'node:fs/promises';
import { dirname, join, resolve } from 'node:path';
import { getSystemErrorMap } from 'node:util';
import { printable } from '@rx-v4l2/core';
import { pictureError } from '../picture-error';

const fileError = (code: string): Error => Object.assign(new Error(code), { code });

function reasonFor({ code, message }: NodeJS.ErrnoException): string {
  for (const [name, words] of getSystemErrorMap().values()) if (name === code) return `${words} (${code})`;
  return message;
}

/** Where a link leads, even if no file is there yet. `statSync` has refused a loop by then. */
function followLinks(path: string): string {
  try {
    return followLinks(resolve(realpathSync(dirname(path)), readlinkSync(path)));
  } catch {
    return path;
  }
}

/** A file that grows by whole fragments. An older file of its name stays until the first fragment is on the disk. */
export class RecordingFile {
  /** Bytes written. */
  size = 0;
  private readonly path: string;
  private readonly older?: Stats;
  private handle?: FileHandle;

  /** Throws if the file could not be written, and changes nothing. */
  constructor(private readonly name: string) {
    try {
      this.older = statSync(name, { throwIfNoEntry: false });
      if (this.older?.isDirectory() || name.endsWith('/')) throw fileError('EISDIR');
      if (this.older) accessSync(name, constants.W_OK);
      this.path = this.isStream ? resolve(name) : followLinks(resolve(name));
      if (!this.isStream) accessSync(dirname(this.path), constants.W_OK);
    } catch (error) {
      throw this.error(error);
    }
  }

  /** Calls must not overlap. If it fails, the file ends with the fragment before. */
  async append(fragment: Uint8Array): Promise<void> {
    try {
      if (this.isStream) this.handle ??= await open(this.path, 'w');
      if (this.handle) await this.handle.writeFile(fragment);
      else this.handle = await this.replaceWith(fragment);
      this.size += fragment.length;
    } catch (error) {
      if (!this.isStream) await this.handle?.truncate(this.size).catch(() => undefined);
      throw this.error(error);
    }
  }

  async close(): Promise<void> {
    const { handle } = this;
    this.handle = undefined;
    try {
      // Some file systems report a full disk only now.
      if (!this.isStream) await handle?.datasync();
    } catch (error) {
      throw this.error(error);
    } finally {
      await handle?.close();
    }
  }

  /** A pipe or a device is written to as it is. */
  private get isStream(): boolean {
    return this.older !== undefined && !this.older.isFile();
  }

  private async replaceWith(fragment: Uint8Array): Promise<FileHandle> {
    const temporary = join(dirname(this.path), `.recording-${randomBytes(6).toString('hex')}`);
    // Who could not read the older recording must not read this one.
    const handle = await open(temporary, 'wx', this.older?.mode);
    try {
      await handle.writeFile(fragment);
      await handle.datasync();
      await rename(temporary, this.path);
      return handle;
    } catch (error) {
      await handle.close();
      await rm(temporary, { force: true });
      throw error;
    }
  }

  private error(error: unknown): Error {
    const cause = error as NodeJS.ErrnoException;
    const isFull = ['ENOSPC', 'EDQUOT', 'EFBIG'].includes(cause.code ?? '');
    const kept = this.size > 0 && !this.isStream ? ' What was recorded until then still plays.' : '';
    const message = `Cannot write "${printable(this.name)}": ${reasonFor(cause)}.${kept}`;
    return pictureError(isFull ? 'disk-full' : 'unwritable-file', new Error(message, { cause }));
  }
}
