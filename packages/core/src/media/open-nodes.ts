import { errno } from '@rx-v4l2/ioctl';
import { openVideoNode, type NodePort } from '../device/node-port';
import { PadPort } from '../device/pad-port';
import { openSubdev, type OpenSubdev } from '../device/subdev';
import { hasKind, kernelError } from '../errors/kernel-error';
import type { Handle } from '../runtime/handle';
import type { Scope } from '../runtime/scope';
import { wait, type Task } from '../runtime/task';
import { quote } from '../values/text';
import type { Entity } from './topology';

export const showMissing = ({ name, missingNode }: Entity): string =>
  `The node of ${quote(name)}, character device ${missingNode}, is not in /dev. In a container, pass that device in from the host.`;

/** The nodes of a media device's entities, each opened once, on first use. */
export class OpenNodes {
  private readonly opened = new Map<number, { handle: Handle }>();
  private readonly opening = new Map<number, (() => void)[]>();

  constructor(
    private readonly scope: Scope,
    private readonly mediaPath: string,
  ) {}

  subdev(entity: Entity): Task<OpenSubdev> {
    return this.open(entity, (path) => openSubdev(this.scope, path));
  }

  *pad(entity: Entity, { pad, stream }: { pad: number; stream: number }): Task<PadPort> {
    return new PadPort(yield* this.subdev(entity), { pad, stream });
  }

  videoNode(entity: Entity): Task<NodePort> {
    const queue = entity.pads[0]?.direction === 'source' ? 'output' : 'capture';
    return this.open(entity, (path) => openVideoNode(this.scope, path, queue));
  }

  /** Gives `undefined` for a node that carries no pictures, such as one for statistics. */
  *pictureNode(entity: Entity): Task<NodePort | undefined> {
    try {
      return entity.path ? yield* this.videoNode(entity) : undefined;
    } catch (error) {
      if (hasKind(error, 'invalid-argument')) return undefined;
      throw error;
    }
  }

  *close(): Task {
    for (const { handle } of this.opened.values()) yield* handle.close();
  }

  private *open<T extends { handle: Handle }>(entity: Entity, open: (path: string) => Task<T>): Task<T> {
    const { id, name, path } = entity;
    if (path === undefined) {
      const advice = entity.missingNode ? showMissing(entity) : `${quote(name)} has no device node.`;
      throw kernelError(-errno.ENOENT, { path: this.mediaPath, syscall: 'open', advice });
    }
    for (let waiting = this.opening.get(id); waiting; waiting = this.opening.get(id)) {
      const queue = waiting;
      yield* wait((resolve) => void queue.push(resolve));
    }
    if (!this.opened.has(id)) {
      const waiting: (() => void)[] = [];
      this.opening.set(id, waiting);
      try {
        this.opened.set(id, yield* open(path));
      } finally {
        this.opening.delete(id);
        for (const resume of waiting) resume();
      }
    }
    return this.opened.get(id) as T;
  }
}
