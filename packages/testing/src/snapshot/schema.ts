// The snapshot format. Stored files must open for ever. Versions 2 and 3 only add optional keys, so one schema
// reads them all; any other change needs a new version and a migration.
import type { Code } from '@rx-v4l2/core';
import { busCodeNames, names, pixelFormatNames, type Hex, type Names } from '@rx-v4l2/ioctl';
import * as z from 'zod';
import { TV_STANDARDS } from '../kernel/decoder';

export const SNAPSHOT_FORMAT = 'rx-v4l2-snapshot';
export const SNAPSHOT_VERSION = 3;

const u32 = z.int().min(0).max(0xffffffff);
const s32 = z.int32();

function named<T extends string>(id: string, all: Names<T>['all']): z.ZodType<T | Hex> {
  const message = `Expected a ${id}, or its number in hexadecimal`;
  const hex = z.string().regex(/^0x[0-9a-f]{1,8}$/, message) as unknown as z.ZodType<Hex>;
  return z.union([z.enum(all), hex], message).meta({ id });
}

const code: z.ZodType<Code> = named('code', [...busCodeNames.all, ...pixelFormatNames.all]);
const fraction = z.strictObject({ numerator: u32, denominator: u32 }).meta({ id: 'fraction' });
const rectangle = z.strictObject({ left: s32, top: s32, width: u32, height: u32 }).meta({ id: 'rectangle' });
const version = z.string().regex(/^\d+\.\d+\.\d+$/);
const path = z.string().min(1);

const colours = {
  field: named('field', names.field.all),
  colorspace: named('colorspace', names.colorspace.all),
  transferFunction: named('transferFunction', names.transferFunction.all),
  ycbcrEncoding: named('ycbcrEncoding', names.ycbcrEncoding.all),
  quantization: named('quantization', names.quantization.all),
};
const details = z.strictObject({
  ...colours,
  planes: z
    .array(z.strictObject({ bytesPerLine: u32, sizeImage: u32 }))
    .max(8)
    .optional(),
});
const format = details.extend({ code, width: u32, height: u32 }).meta({ id: 'format' });

const interval = z
  .discriminatedUnion('type', [
    fraction.extend({ type: z.literal('discrete') }),
    z.strictObject({ type: z.enum(['stepwise', 'continuous']), min: fraction, max: fraction, step: fraction }),
  ])
  .meta({ id: 'interval' });

const rates = z
  .array(
    z.union(
      [
        z
          .templateLiteral([z.int(), '/', z.int()])
          .refine((text) => text.split('/').every((term) => u32.safeParse(Number(term)).success)),
        interval,
      ],
      'Expected an interval, such as "1/30"',
    ),
  )
  .optional()
  .describe('Frame intervals in seconds. Absent if the driver gave ENOTTY.');
const span = { minWidth: u32, maxWidth: u32, minHeight: u32, maxHeight: u32, rates };
const size = z
  .discriminatedUnion('type', [
    z.strictObject({ type: z.literal('discrete'), width: u32, height: u32, rates }),
    z.strictObject({ type: z.literal('range'), ...span }),
    z.strictObject({ type: z.enum(['stepwise', 'continuous']), ...span, stepWidth: u32, stepHeight: u32 }),
  ])
  .meta({ id: 'size' });

const brief = z.tuple([code, u32, u32]).meta({ id: 'brief', description: 'A code, a width and a height.' });
const trial = z
  .strictObject({
    sink: brief.optional().describe('The TRY format of the sink pad that feeds this source pad.'),
    ask: brief.optional().describe('Absent if the pad was only read, after its sink was set.'),
    got: brief.optional().describe('Absent if the driver refused.'),
    with: details.partial().optional().describe("Where the answer's other fields differ from those of `format`."),
  })
  .meta({ id: 'trial' });

const endpoint = {
  format: format.optional().describe('The active format. Absent if there is none.'),
  interval: fraction.optional().describe('The active frame interval. Absent if there is none.'),
  formats: z
    .array(
      z.strictObject({
        code,
        description: z.string().optional(),
        flags: u32,
        busCodes: z.array(code).optional(),
        sizes: z.array(size).optional(),
      }),
    )
    .optional()
    .describe('The enumerations, with their repeats. A list that is absent gave ENOTTY.'),
  trials: z
    .array(trial)
    .optional()
    .describe('TRY answers for each code and listed size. Absent if the format cannot be tried.'),
  sizeTrials: z
    .array(trial)
    .optional()
    .describe(
      'TRY answers for awkward sizes, which show limits and rounding. From version 2, also for each code that differs from the first.',
    ),
  keeps: z
    .array(z.enum(Object.keys(colours) as (keyof typeof colours)[]))
    .optional()
    .describe('The fields that are taken as they are asked, or as the sink has them.'),
};

const rectangleRecord = z
  .strictObject({
    trials: z.array(z.strictObject({ within: z.tuple([u32, u32]), ask: rectangle, got: rectangle })).max(64),
    ignoredFor: z.array(code).optional().describe('The sink codes with which the rectangle stays whole.'),
  })
  .meta({ id: 'rectangleTrials', description: 'TRY answers for a rectangle, each `within` a picture of that size.' });

const blanking = z.strictObject({ frontPorch: u32, sync: u32, backPorch: u32 }).meta({ id: 'blanking' });
const timings = z
  .strictObject({
    width: u32,
    height: u32,
    interlaced: z.boolean(),
    pixelClock: z.int().min(0),
    horizontal: blanking,
    vertical: blanking,
    secondField: blanking,
    polarities: u32,
    standards: u32,
    flags: u32,
    pictureAspect: fraction,
    cea861Vic: u32.max(255),
    hdmiVic: u32.max(255),
  })
  .meta({ id: 'timings' });

const stream = z.strictObject({
  stream: u32,
  ...endpoint,
  defaultFormat: format.optional().describe('The TRY format of a new handle.'),
  selections: z.partialRecord(z.enum(names.selectionTarget.all), rectangle).optional(),
  settable: z.array(z.enum(['crop', 'compose'])).optional(),
  codesAfter: z
    .array(z.tuple([code, z.array(code)]))
    .optional()
    .describe('For a sink code, the codes that this source pad lists instead.'),
  rectangleTrials: z
    .partialRecord(z.enum(['crop', 'compose']), rectangleRecord)
    .optional()
    .describe('From version 2.'),
  modeCrops: z
    .array(z.strictObject({ width: u32, height: u32, crop: rectangle }))
    .optional()
    .describe("From version 2: a sensor's TRY crop at each listed size."),
  noIntervalTrials: z.literal(true).optional(),
});

const controlValue = z.union([z.int(), z.string()]);
const bound = z.union([z.int(), z.string().regex(/^-?\d{1,20}$/)]);
const control = z
  .strictObject({
    id: u32,
    name: z.string(),
    type: z.enum([
      'integer',
      'boolean',
      'menu',
      'button',
      'integer64',
      'string',
      'bitmask',
      'integer-menu',
      'compound',
    ]),
    min: bound,
    max: bound,
    step: bound,
    default: bound,
    flags: z.array(named('controlFlag', names.controlFlag.all)),
    value: controlValue.optional().describe('Absent if it could not be read.'),
    menu: z.array(z.strictObject({ index: u32, name: z.string().optional(), value: bound.optional() })).optional(),
  })
  .meta({ id: 'control' });

const node = {
  path: path.nullable().describe('Null for an entity that has no node.'),
  name: z.string(),
  id: u32.optional().describe("In a media device: the entity's id."),
  controls: z.array(control),
  events: z.array(z.enum(['control', 'source-change', 'end-of-stream', 'frame-sync'])),
  timings: timings.optional().describe('From version 2: the DV timings that a receiver is set to.'),
  signal: z
    .union([timings, z.enum(['ENOLINK', 'ENOLCK', 'ERANGE'])])
    .optional()
    .describe('From version 2: the signal that a receiver sees, or why it sees none.'),
  tvStandard: z
    .enum(TV_STANDARDS)
    .optional()
    .describe('From version 3: the standard that an analogue input is set to.'),
  tvSignal: z
    .array(z.enum(TV_STANDARDS))
    .optional()
    .describe(
      'From version 3: the standards that its signal may have. Empty for no signal; absent if it cannot detect.',
    ),
};
const pad = z.strictObject({ direction: z.enum(['sink', 'source']), mustConnect: z.boolean() });

const subdev = z
  .strictObject({
    type: z.literal('subdev'),
    ...node,
    function: named('entityFunction', names.entityFunction.all),
    info: z
      .strictObject({ readOnly: z.boolean(), routing: z.boolean(), streams: z.boolean(), tryIntervals: z.boolean() })
      .optional(),
    routes: z
      .array(z.strictObject({ sinkPad: u32, sinkStream: u32, sourcePad: u32, sourceStream: u32, active: z.boolean() }))
      .optional(),
    pads: z.array(
      pad.extend({
        follows: u32.optional().describe('The sink pad whose format this source pad follows.'),
        streams: z.array(stream),
      }),
    ),
  })
  .meta({ id: 'subdev' });

const video = z
  .strictObject({
    type: z.literal('video'),
    ...node,
    info: z.strictObject({
      driver: z.string(),
      card: z.string(),
      busInfo: z.string(),
      version,
      role: z.enum(['capture', 'output', 'memory-to-memory', 'metadata', 'other']),
      multiPlanar: z.boolean(),
      mediaCentric: z.boolean(),
    }),
    pads: z.array(pad).optional(),
    selections: z
      .partialRecord(z.enum(['crop', 'compose']), rectangle)
      .optional()
      .describe('From version 2.'),
    ...endpoint,
  })
  .meta({ id: 'video' });

const end = z.strictObject({ entity: z.string(), pad: u32 });
const media = z.strictObject({
  type: z.literal('media'),
  path,
  info: z.strictObject({
    driver: z.string(),
    model: z.string(),
    serial: z.string(),
    busInfo: z.string(),
    hardwareRevision: u32,
    version,
  }),
  entities: z.array(z.discriminatedUnion('type', [subdev, video])),
  links: z.array(
    z.strictObject({
      source: end,
      sink: end,
      enabled: z.boolean(),
      immutable: z.boolean(),
      dynamic: z.boolean(),
      anyDirection: z.literal(true).optional().describe('The link leaves a sink pad or enters a source pad.'),
    }),
  ),
});

export const snapshotSchema = z
  .strictObject({
    $schema: z.string().optional(),
    format: z.literal(SNAPSHOT_FORMAT),
    version: z.literal([1, 2, SNAPSHOT_VERSION]),
    device: z.discriminatedUnion('type', [subdev, video, media]),
  })
  .meta({ title: 'rx-v4l2 snapshot, versions 1 to 3' });

export type Snapshot = z.infer<typeof snapshotSchema>;
export type SubdevRecord = z.infer<typeof subdev>;
export type VideoRecord = z.infer<typeof video>;
export type StreamRecord = z.infer<typeof stream>;
export type EndpointRecord = Pick<StreamRecord, keyof typeof endpoint>;
export type ControlRecord = z.infer<typeof control>;
export type Trial = z.infer<typeof trial>;
export type Brief = z.infer<typeof brief>;
export type RectangleRecord = z.infer<typeof rectangleRecord>;
