import type { IoctlName } from '@rx-v4l2/ioctl';
import type { Slot, SubdevState } from './subdev-state';

const hasSettableRectangle = ({ spec }: Slot): unknown => spec.crops ?? (spec.scales && spec.direction === 'sink');

/** The requests that no pad has a use for. The kernel says ENOTTY to those before it looks at the pad. */
export function missingOperations(state: SubdevState): IoctlName[] {
  const needs: Partial<Record<IoctlName, (slot: Slot) => unknown>> = {
    VIDIOC_SUBDEV_ENUM_MBUS_CODE: ({ spec }) => spec.formats,
    VIDIOC_SUBDEV_ENUM_FRAME_SIZE: (slot) => slot.offers.listed(state.context(slot))?.some(({ sizes }) => sizes),
    VIDIOC_SUBDEV_ENUM_FRAME_INTERVAL: (slot) => slot.offers.listsRates(state.context(slot)),
    VIDIOC_SUBDEV_G_FMT: () => true,
    VIDIOC_SUBDEV_S_FMT: ({ offers }) => !offers.has('fixed-format'),
    VIDIOC_SUBDEV_G_FRAME_INTERVAL: ({ rate }) => rate.reported,
    VIDIOC_SUBDEV_S_FRAME_INTERVAL: ({ rate }) => rate.reported,
    VIDIOC_SUBDEV_G_SELECTION: (slot) => slot.spec.selections ?? hasSettableRectangle(slot),
    VIDIOC_SUBDEV_S_SELECTION: hasSettableRectangle,
  };
  return Object.entries(needs).flatMap(([name, isUsed]) => (state.all.some(isUsed) ? [] : (name as IoctlName)));
}
