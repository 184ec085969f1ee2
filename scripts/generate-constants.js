// Writes packages/ioctl/src/generated from the Linux 6.12 headers. With --check, fails if it is out of date.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { format, resolveConfig } from 'prettier';
import { compilerFlags, headers, includes } from './kernel-headers.js';

const source = execFileSync('gcc', [...compilerFlags, '-E', '-dD', '-xc', '-'], { input: includes, encoding: 'utf8' });
const macros = [...source.matchAll(/^#define (\w+) (.+)$/gm)].map(([, name, body]) => ({ name, body }));
const defined = (pattern) => macros.filter(({ name }) => pattern.test(name)).map(({ name }) => name);
const members = (name) =>
  [...source.match(new RegExp(`enum ${name} \\{([^}]*)\\}`))[1].matchAll(/(\w+)\s*=/g)].map(([, member]) => member);

/** Lets the C compiler work out each value. */
function evaluate(names) {
  const folder = mkdtempSync(join(tmpdir(), 'constants-'));
  const body = names.map((name) => `printf("%u\\n", (unsigned) (${name}));`).join('\n');
  execFileSync('gcc', [...compilerFlags, '-xc', '-', '-o', join(folder, 'print')], {
    input: `${includes}#include <stdio.h>\n#include <errno.h>\nint main(void) {${body}}`,
  });
  const values = execFileSync(join(folder, 'print'), { encoding: 'utf8' }).trim().split('\n').map(Number);
  rmSync(folder, { recursive: true });
  return names.map((name, index) => [name, values[index]]);
}

const hex = (value) => `0x${value.toString(16)}`;
const table = (doc, name, rows, show = hex) =>
  `/** ${doc} */\nexport const ${name} = {\n${rows.map(([key, value]) => `'${key}': ${show(value)},`).join('\n')}\n} as const;\n`;

// media-ctl and v4l2-ctl shorten these, and people know them that way.
const toolSpelling = {
  '470-system-m': '470m',
  '470-system-bg': '470bg',
  'bt2020-const-lum': 'bt2020c',
  'dci-p3': 'dcip3',
};
const words = (names, prefix) =>
  evaluate(names).map(([name, value]) => {
    const word = name.replace(prefix, '').toLowerCase().replaceAll('_', '-');
    return [toolSpelling[word] ?? word, value];
  });

function fourcc(value) {
  const text = String.fromCharCode(...[0, 8, 16, 24].map((shift) => (value >>> shift) & 0x7f));
  return value >>> 31 ? `${text}-BE` : text;
}

const pixelFormats = evaluate(
  macros
    .filter(({ name, body }) => /^V4L2_(PIX|META|SDR|TCH)_FMT_/.test(name) && body.startsWith('v4l2_fourcc'))
    .map(({ name }) => name),
);
const errnoNames = ['errno-base.h', 'errno.h'].flatMap((file) =>
  [...readFileSync(join(headers, 'asm-generic', file), 'utf8').matchAll(/^#define\s+(E\w+)\s+(\d+)/gm)].map(
    ([, name, value]) => [name, Number(value)],
  ),
);

const files = {
  'bus-codes': table(
    'Media-bus codes, without their `MEDIA_BUS_FMT_` prefix.',
    'busCodes',
    evaluate(defined(/^MEDIA_BUS_FMT_/)).map(([name, value]) => [name.replace('MEDIA_BUS_FMT_', ''), value]),
  ),
  'pixel-formats': [
    table('Pixel formats by FourCC.', 'pixelFormats', [
      ...new Map(pixelFormats.map(([, value]) => [fourcc(value), value])),
    ]),
    table('Pixel formats by the name of their C macro.', 'pixelFormatMacros', pixelFormats),
  ].join('\n'),
  enums: [
    table('`enum v4l2_field`.', 'fields', words(members('v4l2_field'), 'V4L2_FIELD_'), String),
    table('`enum v4l2_colorspace`.', 'colorspaces', words(members('v4l2_colorspace'), 'V4L2_COLORSPACE_'), String),
    table('`enum v4l2_xfer_func`.', 'transferFunctions', words(members('v4l2_xfer_func'), 'V4L2_XFER_FUNC_'), String),
    table(
      '`enum v4l2_ycbcr_encoding`.',
      'ycbcrEncodings',
      words(members('v4l2_ycbcr_encoding'), 'V4L2_YCBCR_ENC_'),
      String,
    ),
    table(
      '`enum v4l2_quantization`.',
      'quantizations',
      words(members('v4l2_quantization'), 'V4L2_QUANTIZATION_'),
      String,
    ),
    table(
      'What a media entity does.',
      'entityFunctions',
      words(
        defined(/^MEDIA_ENT_F_/).filter((name) => !/BASE$|DTV_DECODER/.test(name)),
        'MEDIA_ENT_F_',
      ),
    ),
    table(
      'The rectangles of a pad.',
      'selectionTargets',
      words(defined(/^V4L2_SEL_TGT_(?!.*ACTIVE)/), 'V4L2_SEL_TGT_'),
    ),
    table('The flags of a control.', 'controlFlags', words(defined(/^V4L2_CTRL_FLAG_(?!NEXT)/), 'V4L2_CTRL_FLAG_')),
  ].join('\n'),
  errno: table("Linux's error numbers, whatever the host.", 'errno', errnoNames, String),
  constants: table(
    'Flags and enumerators, by their C names.',
    'constants',
    evaluate([
      ...members('v4l2_buf_type').filter((name) => /VIDEO_(CAPTURE|OUTPUT)(_MPLANE)?$/.test(name)),
      ...members('v4l2_frmsizetypes'),
      ...members('v4l2_frmivaltypes'),
      ...members('v4l2_subdev_format_whence'),
      ...members('v4l2_ctrl_type').filter((name) =>
        /TYPE_(INTEGER|BOOL|MENU|BUTTON|CTRL|STRING|BITMASK|U8)/.test(name),
      ),
      'V4L2_MEMORY_MMAP',
      ...defined(
        /^V4L2_CAP_(VIDEO_(CAPTURE|OUTPUT|M2M)(_MPLANE)?|META_.*|READWRITE|STREAMING|IO_MC|DEVICE_CAPS|TIMEPERFRAME)$/,
      ),
      ...defined(
        /^V4L2_(FMT_FLAG_(COMPRESSED|EMULATED)|BUF_FLAG_(ERROR|LAST|[PB]FRAME|KEYFRAME)|PIX_FMT_PRIV_MAGIC|CTRL_FLAG_NEXT_.*)$/,
      ),
      ...defined(/^V4L2_(IN_CAP_DV_TIMINGS|IN_ST_NO_(POWER|SIGNAL)|DV_FL_(CAN_DETECT_)?REDUCED_FPS)$/),
      ...defined(/^V4L2_(IN_CAP_STD|STD_(NTSC(_443)?|PAL(_M|_N|_Nc|_60)?|SECAM|525_60))$/),
      ...defined(/^V4L2_SUBDEV_(CAP|CLIENT_CAP|ROUTE_FL)_/),
      ...defined(/^V4L2_EVENT_(EOS|CTRL|FRAME_SYNC|SOURCE_CHANGE|CTRL_CH_.*|SRC_CH_.*|SUB_FL_.*)$/),
      ...defined(/^V4L2_CID_(EXPOSURE(_AUTO)?|(AUTO|ANALOGUE_|DIGITAL_)?GAIN|FOCUS_(ABSOLUTE|AUTO))$/),
      ...defined(/^V4L2_CID_(HFLIP|VFLIP|CAMERA_SENSOR_ROTATION|HBLANK|VBLANK|PIXEL_RATE)$/),
      ...defined(/^MEDIA_(PAD_FL_|LNK_FL_|INTF_T_V4L_(VIDEO|SUBDEV))/),
    ]),
  ),
};

for (const [name, body] of Object.entries(files)) {
  const path = `packages/ioctl/src/generated/${name}.ts`;
  const banner = '// Generated from the Linux 6.12 headers by scripts/generate-constants.js. Do not edit.\n\n';
  const text = await format(banner + body, { ...(await resolveConfig(path)), filepath: path });
  if (!process.argv.includes('--check')) writeFileSync(path, text);
  else if (readFileSync(path, 'utf8') !== text) throw new Error(`${path} is out of date: run pnpm generate`);
}
