// The camera receivers of the Raspberry Pi 4 and 5, under the drivers of upstream Linux and of Raspberry Pi OS.
import type { Format, FormatRequest } from '@rx-v4l2/core';
import { pixelFormatNames, traitsOf, type BusCode } from '@rx-v4l2/ioctl';
import { fakeSubdev, fakeVideoNode } from '../declare/factories';
import type { FakeFormat, FakeLink, FakeMedia, FakePad, FakeVideoNode } from '../declare/types';
import { SENSOR_DATA } from './camera-modules';
import { rawColorimetry } from './controls';

/** What a receiver needs to know of the rest of the board. */
export interface Wiring extends Pick<FakeVideoNode, 'paint' | 'clock'> {
  readonly sensor: string;
  readonly isVendor: boolean;
  readonly afterLibcamera: boolean;
}

export type Receiver = Required<Pick<FakeMedia, 'driver' | 'busInfo' | 'entities' | 'links'>>;

const anySize = {
  type: 'stepwise',
  minWidth: 16,
  maxWidth: 16_384,
  stepWidth: 2,
  minHeight: 16,
  maxHeight: 16_384,
  stepHeight: 1,
} as const;

/** The Bayer formats that are stored in some way at some depth, each with the bus code that it comes from. */
function bayerFormats(packing: string, bits: number): FakeFormat[] {
  return pixelFormatNames.all.flatMap((code) => {
    const { family, depth, order, layout } = traitsOf(code);
    const suits = family === 'bayer' && depth === bits && layout?.type === 'samples' && layout.packing === packing;
    return suits ? [{ code, busCodes: [`S${order}${bits}_1X${bits}` as BusCode], sizes: [anySize] }] : [];
  });
}

function link(
  source: string,
  sourcePad: number,
  sink: string,
  sinkPad: number,
  state: 'on' | 'off' | 'fixed',
): FakeLink {
  const ends = { source: { entity: source, pad: sourcePad }, sink: { entity: sink, pad: sinkPad } };
  return { ...ends, enabled: state !== 'off', immutable: state === 'fixed' };
}

const bayer = (code: BusCode): FormatRequest => ({ code, width: 640, height: 480, ...rawColorimetry });

export function unicam({ sensor, isVendor, paint, clock }: Wiring): Receiver {
  const common = { driver: 'unicam', card: 'unicam', mediaCentric: true };
  const formats = [...bayerFormats('byte', 8), ...bayerFormats('csi2', 10), ...bayerFormats('low', 10)];
  const nodes = [
    fakeVideoNode({ ...common, name: 'unicam-image', formats, paint, clock }),
    fakeVideoNode({ ...common, name: 'unicam-embedded', role: 'metadata' }),
  ];
  const board = { driver: 'unicam', busInfo: 'platform:fe801000.csi' };
  const toNodes = (from: string, pad: number): FakeLink[] => [
    link(from, pad, 'unicam-image', 0, 'fixed'),
    link(from, pad + 1, 'unicam-embedded', 0, 'fixed'),
  ];
  if (isVendor) return { ...board, entities: nodes, links: toNodes(sensor, 0) };
  const bridge = fakeSubdev({
    name: 'unicam',
    function: 'vid-if-bridge',
    pads: [{ direction: 'sink', format: bayer('SRGGB10_1X10') }, {}, {}],
    routes: [{ sinkPad: 0, sinkStream: 0, sourcePad: 1, sourceStream: 0, active: true }],
  });
  const links = [link(sensor, 0, 'unicam', 0, 'fixed'), ...toNodes('unicam', 1)];
  return { ...board, entities: [bridge, ...nodes], links };
}

/** A channel can pad each sample to 16 bits, which is all that the ISP's front end takes. */
const widens: FakePad['adjust'] = ({ code }, { request }) => {
  const wide = `S${traitsOf(code).order}16_1X16` as BusCode;
  return request?.code === wide ? { code: wide } : {};
};

/** The vendor's receiver has a sink pad for each channel. Upstream's has one, and routes. */
function csi2(isVendor: boolean): Receiver['entities'][number] {
  const sink: FakePad = { direction: 'sink', format: bayer('SRGGB10_1X10') };
  const common = { name: 'csi2', function: 'vid-if-bridge' } as const;
  if (!isVendor) {
    const routes = [{ sinkPad: 0, sinkStream: 0, sourcePad: 1, sourceStream: 0, active: true }];
    return fakeSubdev({ ...common, pads: [sink, { adjust: widens }, { adjust: widens }], routes });
  }
  const embedded: FakePad = {
    direction: 'sink',
    format: { code: SENSOR_DATA, width: 16_384, height: 1 },
    adjust: (answer, { request }) => request ?? answer,
  };
  return fakeSubdev({ ...common, pads: [sink, embedded, { follows: 0, adjust: widens }, { follows: 1 }] });
}

function frontEnd(): Receiver['entities'][number] {
  const block = { code: 'FIXED', width: 632, height: 1 } as const;
  const widened = ({ code }: Format): Partial<Format> => ({
    code: `S${traitsOf(code).order || 'RGGB'}16_1X16` as BusCode,
  });
  return fakeSubdev({
    name: 'pisp-fe',
    function: 'proc-video-scaler',
    pads: [
      { direction: 'sink', format: bayer('SRGGB16_1X16'), mustConnect: true, adjust: widened },
      { direction: 'sink', format: block, adjust: () => block },
      { follows: 0 },
      { follows: null, format: block, adjust: () => block },
    ],
  });
}

/** Two of the receiver's four channels, and one of the front end's two outputs. */
export function rp1Cfe({ sensor, isVendor, afterLibcamera, paint, clock }: Wiring): Receiver {
  const nameOf = (part: string): string => `rp1-cfe-${isVendor ? part.replace('-', '_') : part}`;
  const node = (part: string, more: Partial<FakeVideoNode>): FakeVideoNode =>
    fakeVideoNode({
      name: nameOf(part),
      driver: 'rp1-cfe',
      card: 'rp1-cfe',
      mediaCentric: true,
      quirks: ['waits-for-linked-nodes'],
      pads: [{ direction: 'sink', mustConnect: true }],
      ...more,
    });
  const wide = bayerFormats('high', 16);
  const formats = [...bayerFormats('byte', 8), ...bayerFormats('csi2', 10), ...wide];
  const second = isVendor ? 'embedded' : 'csi2-ch1';
  const channel = isVendor ? 2 : 1;
  const left = afterLibcamera ? 'on' : 'off';
  return {
    driver: 'rp1-cfe',
    busInfo: 'platform:1f00128000.csi',
    entities: [
      csi2(isVendor),
      frontEnd(),
      node('csi2-ch0', { formats, paint, clock }),
      node(second, isVendor ? { role: 'metadata' } : { formats, paint, clock }),
      node('fe-image0', { formats: wide }),
      node('fe-stats', { role: 'metadata' }),
      node('fe-config', { role: 'metadata', pads: [{ direction: 'source', mustConnect: true }] }),
    ],
    links: [
      link(sensor, 0, 'csi2', 0, 'fixed'),
      ...(isVendor ? [link(sensor, 1, 'csi2', 1, 'fixed')] : []),
      link('csi2', channel, nameOf('csi2-ch0'), 0, 'off'),
      link('csi2', channel, 'pisp-fe', 0, left),
      link('csi2', channel + 1, nameOf(second), 0, isVendor ? left : 'off'),
      link('pisp-fe', 2, nameOf('fe-image0'), 0, left),
      link('pisp-fe', 3, nameOf('fe-stats'), 0, left),
      link(nameOf('fe-config'), 0, 'pisp-fe', 1, left),
    ],
  };
}
