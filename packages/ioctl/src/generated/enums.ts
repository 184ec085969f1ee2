// Generated from the Linux 6.12 headers by scripts/generate-constants.js. Do not edit.

/** `enum v4l2_field`. */
export const fields = {
  any: 0,
  none: 1,
  top: 2,
  bottom: 3,
  interlaced: 4,
  'seq-tb': 5,
  'seq-bt': 6,
  alternate: 7,
  'interlaced-tb': 8,
  'interlaced-bt': 9,
} as const;

/** `enum v4l2_colorspace`. */
export const colorspaces = {
  default: 0,
  smpte170m: 1,
  smpte240m: 2,
  rec709: 3,
  bt878: 4,
  '470m': 5,
  '470bg': 6,
  jpeg: 7,
  srgb: 8,
  oprgb: 9,
  bt2020: 10,
  raw: 11,
  dcip3: 12,
} as const;

/** `enum v4l2_xfer_func`. */
export const transferFunctions = {
  default: 0,
  '709': 1,
  srgb: 2,
  oprgb: 3,
  smpte240m: 4,
  none: 5,
  dcip3: 6,
  smpte2084: 7,
} as const;

/** `enum v4l2_ycbcr_encoding`. */
export const ycbcrEncodings = {
  default: 0,
  '601': 1,
  '709': 2,
  xv601: 3,
  xv709: 4,
  sycc: 5,
  bt2020: 6,
  bt2020c: 7,
  smpte240m: 8,
} as const;

/** `enum v4l2_quantization`. */
export const quantizations = {
  default: 0,
  'full-range': 1,
  'lim-range': 2,
} as const;

/** What a media entity does. */
export const entityFunctions = {
  unknown: 0x0,
  'v4l2-subdev-unknown': 0x20000,
  'dtv-demod': 0x1,
  'ts-demux': 0x2,
  'dtv-ca': 0x3,
  'dtv-net-decap': 0x4,
  'io-v4l': 0x10001,
  'io-dtv': 0x1001,
  'io-vbi': 0x1002,
  'io-swradio': 0x1003,
  'cam-sensor': 0x20001,
  flash: 0x20002,
  lens: 0x20003,
  tuner: 0x20005,
  'if-vid-decoder': 0x2001,
  'if-aud-decoder': 0x2002,
  'audio-capture': 0x3001,
  'audio-playback': 0x3002,
  'audio-mixer': 0x3003,
  'proc-video-composer': 0x4001,
  'proc-video-pixel-formatter': 0x4002,
  'proc-video-pixel-enc-conv': 0x4003,
  'proc-video-lut': 0x4004,
  'proc-video-scaler': 0x4005,
  'proc-video-statistics': 0x4006,
  'proc-video-encoder': 0x4007,
  'proc-video-decoder': 0x4008,
  'proc-video-isp': 0x4009,
  'vid-mux': 0x5001,
  'vid-if-bridge': 0x5002,
  'atv-decoder': 0x20004,
  'dv-decoder': 0x6001,
  'dv-encoder': 0x6002,
} as const;

/** The rectangles of a pad. */
export const selectionTargets = {
  crop: 0x0,
  'crop-default': 0x1,
  'crop-bounds': 0x2,
  'native-size': 0x3,
  compose: 0x100,
  'compose-default': 0x101,
  'compose-bounds': 0x102,
  'compose-padded': 0x103,
} as const;

/** The flags of a control. */
export const controlFlags = {
  disabled: 0x1,
  grabbed: 0x2,
  'read-only': 0x4,
  update: 0x8,
  inactive: 0x10,
  slider: 0x20,
  'write-only': 0x40,
  volatile: 0x80,
  'has-payload': 0x100,
  'execute-on-write': 0x200,
  'modify-layout': 0x400,
  'dynamic-array': 0x800,
} as const;
