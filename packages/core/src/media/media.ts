import type { Observable } from 'rxjs';
import { scopedOf, type Scoped } from '../device/target';
import type { MediaDevice } from './media-device';
import type { LinkSetting, MediaInfo, Topology } from './topology';

/**
 * A *media device*, `/dev/media*`, describes a camera's hardware as a graph. Its *entities* are the pieces, such as a
 * sensor, a scaler and a video node. Pictures enter and leave an entity at its *pads*, and *links* join the pads.
 *
 * This is what {@link planPipeline} and the other pipeline functions work on. Every method gives a cold Observable.
 */
export interface MediaGraph {
  /** The path that it was opened by. */
  readonly path: string;
  /** Emits the names of the driver and the product, and where the device is attached. */
  info(): Observable<MediaInfo>;
  /**
   * Emits the entities, pads and links as they are now. This asks only the media device, and opens no entity's node.
   */
  topology(): Observable<Topology>;
  /**
   * Emits the topology together with each entity's current routes, formats, frame intervals and rectangles, as
   * `media-ctl -p` shows them. This opens the entities' nodes.
   */
  inspect(): Observable<Topology>;
  /**
   * Enables or disables one link, and emits the setting. For an immutable link, asking for the state that it already
   * has does nothing, and asking for the other is an error.
   */
  setLink(link: LinkSetting): Observable<LinkSetting>;
}

export const DEVICE = Symbol('media device');

export const deviceOf = (media: MediaGraph): Scoped<MediaDevice> =>
  scopedOf(media, DEVICE, 'the media device from withMedia');
