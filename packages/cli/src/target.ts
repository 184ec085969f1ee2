// What the word that names a device means.
import { existsSync } from 'node:fs';
import { withCamera, type CameraInfo, type Kernel } from '@rx-v4l2/core';
import { lastValueFrom } from 'rxjs';
import { errorKind } from './errors';

/** As in v4l2-ctl, a bare number is a video node. */
export const spelledOut = (target: string | undefined): string | undefined =>
  target !== undefined && /^\d+$/.test(target) && !existsSync(target) ? `/dev/video${target}` : target;

export const isNoCamera = (error: unknown): boolean => errorKind(error) === 'not-found';

/** Finds a camera by its id or part of its name, or the first. */
export const findCamera = (kernel: Kernel, device: string | undefined): Promise<CameraInfo> =>
  lastValueFrom(withCamera(device, ({ id, name, path }) => [{ id, name, path }], { kernel }));

/** Like `findCamera`, but gives `undefined` for a word that is meant as a path. */
export async function cameraNamed(kernel: Kernel, target: string | undefined): Promise<CameraInfo | undefined> {
  if (target !== undefined && (/^(-$|\.*\/)/.test(target) || existsSync(target))) return undefined;
  try {
    return await findCamera(kernel, target);
  } catch (error) {
    if (isNoCamera(error) && /\.\w+$/.test(target ?? '')) return undefined;
    throw error;
  }
}

/** The first word after `controls` is the target, unless it sets a control, or could be a control's key and is no camera. */
export async function splitControlWords(kernel: Kernel, all: string[]): Promise<{ target?: string; words: string[] }> {
  const [first, ...words] = all;
  if (first === undefined || (first.includes('=') && !existsSync(first))) return { words: all };
  const isControl = /^[a-z][\w,]*$/.test(first) && (await cameraNamed(kernel, first).then(() => false, isNoCamera));
  return isControl ? { words: all } : { target: first, words };
}
