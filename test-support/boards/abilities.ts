// What each board of the lab can capture, found with media-ctl and v4l2-ctl and never with the planner. Each row has
// the commands that set it up, and the lab runs those to hold the table to the drivers.
//
// A row's `reach` is 'mode' for only the sensor's own sizes, 'less' for any even size up to those, or else the largest
// size that its scaler makes of any mode.

const mode = (width, height, rates) => ({ width, height, ...rates });
const imx219 = [
  mode(3280, 2464, { top: 21.19 }),
  mode(1920, 1080, { top: 47.57 }),
  mode(1640, 1232, { top: 41.85 }),
  mode(640, 480, { top: 103.32 }),
];
/** Linux 7.3 bins in the sensor's analogue part, at twice the pixel rate. */
const imx219Binning = [...imx219.slice(0, 2), mode(1640, 1232, { top: 81.07 }), mode(640, 480, { top: 200.14 })];
const ov5640 = [
  ...[
    [160, 120],
    [176, 144],
    [320, 240],
    [720, 480],
    [720, 576],
    [1024, 768],
    [1280, 720],
    [1920, 1080],
  ].map(([width, height]) => mode(width, height, { rates: [15, 30] })),
  mode(640, 480, { rates: [15, 30, 60] }),
  mode(2592, 1944, { rates: [15] }),
].sort((a, b) => a.width - b.width);
const ov5640Raw = ov5640.filter(({ width }) => width >= 1280);
/** Over CSI-2, its longest blanking slows raw 1280x720 only to 23 fps, although it lists 15. */
const ov5640RawSerial = ov5640Raw.map((one) => (one.width === 1280 ? { ...one, rates: [22.963, 30] } : one));
const ov5640Rgb = ov5640.filter(({ width }) => width <= 1024);

const [IMX219, OV5640, HDMI] = ['imx219 1-0010', 'ov5640 1-003c', 'tc358743 1-000f'];
const bayer8 = { SBGGR8_1X8: 'BA81', SGBRG8_1X8: 'GBRG', SGRBG8_1X8: 'GRBG', SRGGB8_1X8: 'RGGB' };

const size = ({ width, height }) => `${width}x${height}`;
const pad = (entity, index, code, picture, more = '') =>
  `media-ctl -V '"${entity}":${index} [fmt:${code}/${size(picture)} field:none ${more}]'`;
const crop = (picture) => `crop:(0,0)/${size(picture)}`;
const link = (from, fromPad, to, state = 1) => `media-ctl -l '"${from}":${fromPad} -> "${to}":0 [${state}]'`;

/** Rows for a sensor whose data is stored as it comes. `stored` gives the pixel formats of each bus code. */
function plainRows(from, to, stored, setUp, more = {}) {
  const raw = 'UYVY8_2X8' in stored ? ov5640Raw : ov5640RawSerial;
  return Object.entries(stored).map(([bus, codes]) => {
    const modes = from === IMX219 ? imx219 : bus in bayer8 ? raw : bus.includes('888') ? ov5640Rgb : ov5640;
    return {
      from,
      to,
      codes: [codes].flat(),
      modes,
      reach: 'mode',
      setUp: (sent, wanted, code) => [pad(from, 0, bus, sent), ...setUp(bus, sent, wanted, code)],
      ...(typeof more === 'function' ? more(bus, modes) : more),
    };
  });
}

const unicam = (bus, sent) => [pad('unicam', 0, bus, sent)];

function rkisp1(path, ispCode, outCode) {
  const resizer = `rkisp1_resizer_${path}`;
  const other = `rkisp1_resizer_${path === 'mainpath' ? 'selfpath' : 'mainpath'}`;
  return (bus, sent, wanted) => {
    const cut = ispCode ? sent : wanted;
    return [
      link('rkisp1_isp', 2, other, 0),
      link('rkisp1_isp', 2, resizer),
      pad('rkisp1_csi', 0, bus, sent),
      pad('rkisp1_isp', 0, bus, sent, crop(sent)),
      pad('rkisp1_isp', 2, ispCode ?? bus, cut, crop(cut)),
      pad(resizer, 0, ispCode ?? bus, cut, crop(cut)),
      pad(resizer, 1, outCode ?? bus, wanted),
    ];
  };
}

const rkYuv = (path, reach, outCode, codes) =>
  plainRows(IMX219, `rkisp1_${path}`, { SRGGB10_1X10: codes }, rkisp1(path, 'YUYV8_2X8', outCode), { reach });
const rk422 = ['YUYV', '422P', 'NV16', 'NV61', 'NM16', 'NM61', 'YM61', 'GREY'];
const rk420 = ['NV12', 'NV21', 'YU12', 'YV12', 'NM12', 'NM21'];

/** The ISI's pipes. Its second is only 2048 pixels wide. */
function isiRows(from, pipe) {
  const input = from === OV5640 ? 0 : 1;
  const [receiver, name] = [`csis-c0${input}00000.csis${input}`, `mxc_isi.${pipe}`];
  const rows = (stored, output, reach) =>
    plainRows(
      from,
      `${name}.capture`,
      stored,
      (bus, sent, wanted) => [
        link(from, 0, receiver),
        pad(receiver, 0, bus, sent),
        pad('crossbar', input, bus, sent),
        pad(name, 0, bus, sent),
        pad(name, 1, output ?? bus, wanted, crop(wanted)),
      ],
      (_, modes) => ({
        reach,
        modes: modes.filter(({ width }) => pipe === 0 || width <= 2048),
        needsRoutes: input !== pipe,
      }),
    );
  if (from === IMX219) return rows({ SRGGB10_1X10: 'RG10', SRGGB8_1X8: 'RGGB' }, undefined, 'less');
  return [
    ...rows({ UYVY8_1X16: ['YUYV', 'YUVA', 'NV12', 'NM12', 'NV16', 'NM16', 'YM24'] }, 'YUV8_1X24', 'less'),
    ...rows({ UYVY8_1X16: ['RGBP', 'RGB3', 'BGR3', 'XR24', 'AR24'] }, 'RGB888_1X24', 'less'),
    ...rows(bayer8, undefined, 'less'),
    ...rows({ JPEG_1X8: 'MJPG' }, undefined, 'mode'),
  ];
}

const parallel = { JPEG_1X8: 'JPEG', UYVY8_2X8: 'UYVY', YUYV8_2X8: 'YUYV', RGB565_2X8_LE: 'RGBP', ...bayer8 };

function vinRows(node, scales) {
  const receiver = 'rcar_csi2 c0000000.csi2';
  const setUp = (bus, sent) => ['media-ctl -r', link(receiver, 1, node), pad(receiver, 0, bus, sent)];
  const rgb = ['XR15', 'RGBP', 'XR24', 'AR15', 'AR24'];
  return [
    ...plainRows(
      OV5640,
      node,
      { UYVY8_1X16: ['YUYV', 'UYVY', 'GREY', ...rgb] },
      setUp,
      scales && { reach: mode(4096, 4096), nodeScales: true },
    ),
    ...plainRows(OV5640, node, { UYVY8_1X16: 'NV16' }, setUp, (_, modes) =>
      scales
        ? { reach: mode(4096, 4096), nodeScales: true, step: 32 }
        : { modes: modes.filter(({ width }) => width % 32 === 0) },
    ),
    ...plainRows(OV5640, node, { UYVY8_1X16: 'NV12' }, setUp, (_, modes) => ({
      modes: modes.filter(({ width, height }) => width % 32 === 0 && height % 32 === 0),
    })),
    ...plainRows(OV5640, node, bayer8, setUp),
  ];
}

const camssRows = (line) =>
  plainRows(OV5640, `msm_vfe0_video${line}`, { UYVY8_1X16: 'UYVY', YUYV8_1X16: 'YUYV', ...bayer8 }, (bus, sent) => {
    const blocks = ['msm_csiphy0', 'msm_csid0', 'msm_ispif0', `msm_vfe0_rdi${line}`];
    return [
      'media-ctl -r',
      ...blocks.slice(1).map((block, index) => link(blocks[index], 1, block)),
      ...blocks.map((block) => pad(block, 0, bus, sent)),
    ];
  });

function cfeRows(stored, output) {
  const setUp = (bus, sent) => [
    'media-ctl -r',
    link('csi2', 1, 'rp1-cfe-csi2-ch0'),
    pad('csi2', 0, bus, sent),
    pad('csi2', 1, output ?? bus, sent),
  ];
  return plainRows(IMX219, 'rp1-cfe-csi2-ch0', stored, setUp, { modes: imx219Binning });
}

/** The ISC cuts the widest mode down to 3264 pixels. */
function iscRows(bus, codes) {
  const colour = [
    'YUYV',
    'UYVY',
    'VYUY',
    'YU12',
    '422P',
    'AR24',
    'XR24',
    'RGBP',
    'AR15',
    'AR12',
    'GREY',
    'Y10 ',
    'Y16 ',
  ];
  const setUp = ({ width, height }) =>
    [IMX219, 'csi2dc', 'microchip_isc_scaler'].map((entity) =>
      pad(entity, 0, bus, { width: width === 3264 ? 3280 : width, height }),
    );
  const modes = imx219.map((one) => ({ ...one, width: Math.min(one.width, 3264) }));
  return { from: IMX219, to: 'microchip_isc_common', codes: [...codes, ...colour], modes, reach: 'mode', setUp };
}

function starfiveRows() {
  const receiver = 'cdns_csi2rx.c0200000.csi2rx';
  const modes = imx219.filter(({ height }) => height <= 1080);
  const toIsp = (bus, sent, wanted) => [
    'media-ctl -r',
    link(receiver, 1, 'stf_isp'),
    link('stf_isp', 1, 'capture_yuv'),
    pad(receiver, 0, bus, sent),
    pad('stf_isp', 0, bus, sent),
    pad('stf_isp', 1, 'YUYV8_1_5X8', wanted, crop(wanted)),
  ];
  const toRaw = (bus, sent) => ['media-ctl -r', link(receiver, 1, 'capture_raw'), pad(receiver, 0, bus, sent)];
  return [
    ...plainRows(IMX219, 'capture_yuv', { SRGGB10_1X10: 'NV12' }, toIsp, { modes, reach: 'less' }),
    ...plainRows(IMX219, 'capture_raw', { SRGGB10_1X10: 'RG10' }, toRaw, { modes }),
  ];
}

/** The sensor's processor takes four pixels off each edge, except of the raw data. */
function mt9m114Rows() {
  const [array, processor, receiver] = ['mt9m114 pixel array 1-0048', 'mt9m114 ifp 1-0048', 'csis-c0000000.csis'];
  const raw = [mode(1296, 976, { top: 29.6 }), mode(648, 488, { top: 95.95 })];
  const row = (bus, code, border, more) => ({
    from: array,
    to: 'csi capture',
    codes: [code],
    modes: raw.map((one) => ({ ...one, width: one.width - border, height: one.height - border })),
    setUp(sent, wanted) {
      const whole = { width: sent.width + border, height: sent.height + border };
      return [
        link(processor, 1, receiver),
        pad(array, 0, 'SGRBG10_1X10', whole),
        pad(processor, 0, 'SGRBG10_1X10', whole, `crop:(4,4)/${size(sent)} compose:(0,0)/${size(wanted)}`),
        ...[
          [processor, 1],
          [receiver, 0],
          ['csi', 0],
        ].map(([entity, index]) => pad(entity, index, bus, wanted)),
      ];
    },
    ...more,
  });
  return [
    row('UYVY8_1X16', 'UYVY', 8, { reach: 'less', step: 4 }),
    row('SGRBG8_1X8', 'GRBG', 8, { reach: 'less', step: 8 }),
    row('SGRBG10_1X10', 'BA10', 0, { reach: 'mode' }),
  ];
}

/** The decoder sends fields of 720x240 and tells no rate. The node can weave and scale them. */
function decoderRows() {
  const [decoder, sender, receiver] = ['adv748x 1-0070 afe', 'adv748x 1-0070 txb', 'rcar_csi2 c0200000.csi20'];
  const fields = (entity) => `media-ctl -V '"${entity}":0 [fmt:UYVY8_1X16/720x240 field:alternate]'`;
  const setUp = () => [
    'media-ctl -r',
    link(decoder, 8, sender),
    link(receiver, 1, 'VIN0 output'),
    fields(sender),
    fields(receiver),
  ];
  const row = {
    from: decoder,
    to: 'VIN0 output',
    modes: [mode(720, 240, { rates: [30000 / 1001] })],
    reach: mode(4096, 4096),
    nodeScales: true,
    setUp,
  };
  return [
    { ...row, codes: ['UYVY', 'YUYV', 'GREY', 'XR15', 'RGBP', 'XR24', 'AR15', 'AR24'] },
    { ...row, codes: ['NV16'], step: 32 },
  ];
}

/** The cameras that have no rows, because nothing is plugged into them. */
export const withoutSignal = { 'salvator-x': ['adv748x 1-0070 hdmi'] };

export const abilities = {
  rpi5: [
    ...cfeRows({ SRGGB10_1X10: 'pRAA', SRGGB8_1X8: 'RGGB' }),
    ...cfeRows({ SRGGB10_1X10: ['RG16', 'PC1R'] }, 'SRGGB16_1X16'),
  ],
  rpi4: plainRows(IMX219, 'unicam-image', { SRGGB10_1X10: 'pRAA', SRGGB8_1X8: 'RGGB' }, unicam),
  'rpi4-hdmi': plainRows(
    HDMI,
    'unicam-image',
    { RGB888_1X24: 'RGB3', UYVY8_1X16: 'UYVY' },
    (bus, sent) => [`v4l2-ctl -d $(media-ctl -e '${HDMI}') --set-dv-bt-timings query`, ...unicam(bus, sent)],
    { modes: [mode(1280, 720, { rates: [60] })] },
  ),
  rk3399: [
    ...rkYuv('mainpath', mode(4416, 3312), 'YUYV8_2X8', rk422),
    ...rkYuv('mainpath', mode(4416, 3312), 'YUYV8_1_5X8', rk420),
    ...plainRows(IMX219, 'rkisp1_mainpath', { SRGGB10_1X10: 'RG10', SRGGB8_1X8: 'RGGB' }, rkisp1('mainpath'), {
      reach: 'less',
    }),
    ...rkYuv('selfpath', mode(1920, 1920), 'YUYV8_2X8', [...rk422, 'XR24', 'RGBP']),
    ...rkYuv('selfpath', mode(1920, 1920), 'YUYV8_1_5X8', rk420),
  ],
  imx8mp: [0, 1].flatMap((pipe) => [OV5640, IMX219].flatMap((sensor) => isiRows(sensor, pipe))),
  imx8mm: plainRows(OV5640, 'csi capture', { UYVY8_1X16: 'UYVY', ...bayer8 }, (bus, sent) => [
    link(OV5640, 0, 'csis-c0000000.csis'),
    pad('csis-c0000000.csis', 0, bus, sent),
    pad('csi', 0, bus, sent),
  ]),
  am62: plainRows(
    OV5640,
    'j721e-csi2rx',
    { UYVY8_1X16: 'UYVY', YUYV8_1X16: 'YUYV', RGB565_1X16: 'RGBR', BGR888_1X24: 'XB24', ...bayer8 },
    (bus, sent) => [pad('cdns_csi2rx.c0100000.csi-bridge', 0, bus, sent)],
  ),
  stm32mp13: plainRows(
    OV5640,
    'dcmipp_dump_capture',
    parallel,
    (bus, sent, wanted) => [
      pad('dcmipp_parallel', 0, bus, sent),
      pad('dcmipp_dump_postproc', 0, bus, sent),
      pad('dcmipp_dump_postproc', 1, bus, wanted, crop(wanted)),
    ],
    (bus) => ({ reach: bus === 'JPEG_1X8' ? 'mode' : 'less' }),
  ),
  a64: plainRows(
    OV5640,
    'sun6i-csi-capture',
    {
      ...parallel,
      UYVY8_2X8: ['UYVY', 'NV12', 'NV21', 'YU12', 'YV12', 'NV16', 'NV61', '422P', 'HM12'],
    },
    (bus, sent) => [pad('sun6i-csi-bridge', 0, bus, sent)],
  ),
  'rcar-m3': [...vinRows('VIN0 output', true), ...vinRows('VIN1 output', false)],
  msm8916: [0, 1, 2].flatMap(camssRows),
  sama7g5: [iscRows('SRGGB10_1X10', ['RG10']), iscRows('SRGGB8_1X8', ['RGGB'])],
  // media-ctl passes the sensor's format on to the receiver, with the colour space that the node insists on.
  zynqmp: plainRows(OV5640, 'vcap output 0', { ...bayer8, UYVY8_1X16: 'YUYV' }, () => [], { listsOnlyItsFormat: true }),
  visionfive2: starfiveRows(),
  'salvator-x': decoderRows(),
  a20: plainRows(OV5640, 'sun4i_csi', { YUYV8_2X8: 'YM12' }, (bus, sent) => [pad('sun4i-csi-0', 0, bus, sent)]),
  'imx8mm-mt9m114': mt9m114Rows(),
  am65: plainRows(IMX219, 'CAL output 0', { SRGGB10_1X10: 'RG10', SRGGB8_1X8: 'RGGB' }, (bus, sent) => [
    pad('CAMERARX0', 0, bus, sent),
  ]),
  // Its receiver takes nothing under 320x240.
  rzg2l: plainRows(
    OV5640,
    'CRU output',
    { UYVY8_1X16: 'UYVY' },
    (bus, sent) => [pad('csi-c0000000.csi2', 0, bus, sent), pad('cru-ip-c0100000.cru', 0, bus, sent)],
    { modes: ov5640.filter(({ width }) => width >= 320) },
  ),
};
