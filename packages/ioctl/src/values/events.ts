import { constants } from '../generated/constants';

/** The kernel's number for each type of event. */
export const eventTypes = {
  control: constants.V4L2_EVENT_CTRL,
  'source-change': constants.V4L2_EVENT_SOURCE_CHANGE,
  'end-of-stream': constants.V4L2_EVENT_EOS,
  'frame-sync': constants.V4L2_EVENT_FRAME_SYNC,
} as const;
