import type { NodePort } from '../device/node-port';
import type { Wishes } from '../negotiation/constraints';
import type { Handle } from '../runtime/handle';
import type { Task } from '../runtime/task';
import type { Settings } from '../values/types';
import type { CameraSize } from './sizes';

/** All that differs between a camera that is one video node and a sensor on a board. */
export interface CameraBackend {
  /** Sets the camera up, all or nothing, and gives the node to capture from. */
  configure(wishes: Wishes): Task<{ node: NodePort; settings: Settings }>;
  /** Largest first. */
  sizes(): Task<CameraSize[]>;
  /** The nodes that have its controls, the one nearest to the light first. */
  controlNodes(): Task<Handle[]>;
}
