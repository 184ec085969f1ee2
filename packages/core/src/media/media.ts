import type { Observable } from 'rxjs';
import { insideOf, type Inside } from '../device/target';
import type { MediaDevice } from './media-device';
import type { LinkSetting, MediaInfo, Topology } from './topology';

/** A media device's graph: what the pipeline operators work on. Every method gives a cold Observable. */
export interface MediaGraph {
  /** The path that it was opened by. */
  readonly path: string;
  /** What the device says of itself. */
  info(): Observable<MediaInfo>;
  /** The entities, pads and links, as they are now. It opens no other node. */
  topology(): Observable<Topology>;
  /** The topology with every active route, format, interval and rectangle: all that `media-ctl -p` shows, and more. */
  inspect(): Observable<Topology>;
  /** Enables or disables one link, and emits the setting. Enabling an immutable link does nothing. */
  setLink(link: LinkSetting): Observable<LinkSetting>;
}

export const DEVICE = Symbol('media device');

export const deviceOf = (media: MediaGraph): Inside<MediaDevice> =>
  insideOf(media, DEVICE, 'the media device from withMedia');
