// Rules that a driver has, and that no query or trial reveals. This is the last resort: first look for a general rule.
import type { Code } from '@rx-v4l2/ioctl';
import type { Size } from '../values/types';

export interface Quirks {
  /** Bus codes that every pad accepts from a sensor, and that then fail to start. */
  readonly broken?: readonly Code[];
  /** Pixel formats that the video nodes cannot scale or crop. */
  readonly unscalable?: readonly Code[];
  /** For a pixel format: what both sides of the picture must be a multiple of. */
  readonly multiples?: Readonly<Partial<Record<Code, number>>>;
  /** The video nodes crop only while they also scale. */
  readonly cropsOnlyWhileScaling?: true;
  /** A video node that has a crop and no compose scales that crop to its format. */
  readonly nodesScale?: true;
  /** The fields in which a video node may differ from the pad that feeds it, and still start streaming. */
  readonly unchecked?: readonly ('code' | 'field' | 'width' | 'height')[];
  /** No frame comes until every video node that has an enabled link is streaming. */
  readonly waitsForLinkedNodes?: true;
  /** A block that takes parameters from a video node does nothing without a buffer of them for each frame. */
  readonly needsParameters?: true;
  /** Its capture nodes give what another program writes. */
  readonly isLoopback?: true;
}

/** By the driver's name in the information of a media device or a video node. */
const table: readonly (Quirks & { readonly driver: string | RegExp; readonly reason: string })[] = [
  {
    driver: 'mxc-isi',
    reason: 'Its receiver renames the code to RGB888_1X24, and at STREAMON cannot find that name in its own table.',
    broken: ['BGR888_1X24'],
  },
  {
    driver: 'rcar_vin',
    reason: 'At STREAMON it refuses to scale NV12, and compares that format with the input rounded up to 32 pixels.',
    unscalable: ['NV12'],
    multiples: { NV12: 32 },
  },
  {
    driver: 'rcar_vin',
    reason: 'With rectangles as large as its format it takes itself to be idle, and demands an input of that size.',
    cropsOnlyWhileScaling: true,
  },
  {
    driver: 'imx7-csi',
    reason: 'At STREAMON it checks only whether both formats are YUV, and then stores the bytes as they come.',
    unchecked: ['code'],
  },
  {
    // The kernel cuts the name microchip_isc_common to 15 letters.
    driver: 'microchip_isc_c',
    reason: 'At STREAMON it checks only whether both formats are raw, and not the order of their colours.',
    unchecked: ['code'],
  },
  {
    // Rockchip's own kernel adds the numbers of the ISP to the name.
    driver: /^rkisp/,
    reason:
      'The size of its format is what its resizer makes of the crop, and there is no compose rectangle to show it.',
    nodesScale: true,
  },
  ...['rp1-cfe', 'mali-c55'].map((driver) => ({
    driver,
    reason: 'STREAMON succeeds on each node, but only the last of the linked nodes to start switches the sensor on.',
    waitsForLinkedNodes: true as const,
  })),
  {
    driver: 'rp1-cfe',
    reason:
      "STREAMON refuses the ISP's front end unless its node for settings is linked, and then waits for that node.",
    needsParameters: true,
  },
  ...['v4l2 loopback', 'akvcam'].map((driver) => ({
    driver,
    reason: 'So that browsers take it for a webcam, its node can claim to do nothing but capture.',
    isLoopback: true as const,
  })),
  {
    driver: 'sun4i-csi',
    reason: 'Its check of the link to the video node is empty.',
    unchecked: ['code', 'field', 'width', 'height'],
  },
  ...['dcmipp', 'rcar_vin', 'rzg2l_cru', 'sun6i-csi'].map((driver) => ({
    driver,
    reason: "Its video node takes any field order, and never compares it with the pad's.",
    unchecked: ['field' as const],
  })),
];

export function quirksOf(driver: string): Quirks {
  const rows = table.filter((row) =>
    typeof row.driver === 'string' ? row.driver === driver : row.driver.test(driver),
  );
  return rows.reduce<Quirks>((all, row) => ({ ...all, ...row }), {});
}

export function suitsMultiple({ multiples }: Quirks, { code, width, height }: Size & { code: Code }): boolean {
  const multiple = multiples?.[code] ?? 1;
  return width % multiple === 0 && height % multiple === 0;
}
