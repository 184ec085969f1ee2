// Small dumps of made-up devices, in the styles of v4l2-ctl and media-ctl.

export const driverInfo = (card, { caps = '0x04200001', entity = 1 } = {}) => `Driver Info:
	Driver name      : acme
	Card type        : ${card}
	Bus info         : usb-1.2
	Driver version   : 6.1.0
	Capabilities     : 0x84a00001
		Streaming
	Device Caps      : ${caps}
		Streaming
Media Driver Info:
	Driver name      : acme-media
	Model            : Another name
	Bus info         : elsewhere
	Driver version   : 9.9.9
Entity Info:
	ID               : 0x0000000${entity} (${entity})
	Name             : Entity
`;

export const formatList = (code = 'YUYV', type = 'Video Capture') => `ioctl: VIDIOC_ENUM_FMT
	Type: ${type}

	[0]: '${code}' (First)
		Size: Discrete 320x200
			Interval: Discrete 0.040s (25.000 fps)
			Interval: Discrete 0.100s (10.000 fps)
	[1]: 'GREY' (Second)
		Size: Discrete 64x48
			Interval: Discrete 0.200s (5.000 fps)
`;

export const controlList = `
User Controls

                     brightness 0x00980900 (int)    : min=-10 max=10 step=2 default=0 value=-4 flags=slider, 0x00001000
                horizontal_flip 0x00980914 (bool)   : default=0 value=1 flags=inactive, modify-layout
           power_line_frequency 0x00980918 (menu)   : min=0 max=3 default=1 value=3 (Auto (slow))
				1: 50 Hz
				3: Auto (slow)
error 5 getting ext_ctrl Broken
                           kick 0x00981900 (button) : value=0 flags=write-only, execute-on-write
                          label 0x00981901 (str)    : min=0 max=12 step=1 value='it's on' flags=has-payload
                           mask 0x00981902 (bitmask): max=0x800000ff default=0x80000001 value=-2147483646
                          table 0x00981903 (u8)     : min=0 max=9 step=1 default=1 dims=[2][3] flags=has-payload
                      cell_size 0x00981904 (area)   : value=10x20 flags=read-only, has-payload

Image Processing Controls

                 link_frequency 0x009f0901 (intmenu): min=0 max=1 default=0 value=1 (2000 0x7d0)
				0: 1000 (0x3e8)
				1: 2000 (0x7d0)
                     pixel_rate 0x009f0902 (int64)  : min=1 max=9223372036854775807 step=1 default=1 value=5000000000 flags=read-only
`;

/** What `v4l2-ctl --all` prints. */
export const everything = (card) => `${driverInfo(card)}Priority: 2
Video input : 0 (Camera 1: ok)
Format Video Capture:
	Width/Height      : 320/200
	Pixel Format      : 'YUYV' (First)
	Field             : None
	Size Image        : 128000
Selection Video Capture: crop_bounds, Left 0, Top 0, Width 320, Height 200, Flags: 
Streaming Parameters Video Capture:
	Capabilities     : timeperframe
	Frames per second: 25.000 (25/1)
${controlList}`;

export const SUBDEV = 'V4L2 subdev subtype Unknown';
export const SENSOR = 'V4L2 subdev subtype Sensor';
export const NODE = 'Node subtype V4L';

/**
 * The output of `media-ctl -p`. Each entity is `[name, type, path, ...pads]`, with pads such as `'Sink UYVY8_1X16/64x48'`
 * or just `'Source'`. Each link is `[source, pad, sink, pad, flags]`, and is enabled unless it has flags.
 */
export function topology(entities, links) {
  const blocks = entities.map(([name, type, path, ...pads], index) => {
    const linesAt = (pad) =>
      links.flatMap(([from, fromPad, to, toPad, flags = 'ENABLED']) => [
        ...(from === name && fromPad === pad ? [`\t\t-> "${to}":${toPad} [${flags}]`] : []),
        ...(to === name && toPad === pad ? [`\t\t<- "${from}":${fromPad} [${flags}]`] : []),
      ]);
    return [
      `- entity ${index + 1}: ${name} (${pads.length} pads, ${pads.flatMap((_, pad) => linesAt(pad)).length} links)`,
      `            type ${type} flags 0`,
      ...(path ? [`            device node name /dev/${path}`] : []),
      ...pads.flatMap((text, pad) => {
        const [direction, format] = text.split(' ');
        return [`\tpad${pad}: ${direction}`, ...(format ? [`\t\t[fmt:${format} field:none]`] : []), ...linesAt(pad)];
      }),
    ].join('\n');
  });
  const header = 'Media controller API version 6.1.0\n\ndriver          acme\nmodel           Board\n\nDevice topology';
  return `${header}\n${blocks.join('\n\n')}\n`;
}

/** A sensor, a bridge and a capture node in a row. A format that is `''` is not printed. */
export const pipeline = (sent = 'UYVY8_1X16/64x48', taken = sent, passed = taken, bridgeType = SUBDEV) =>
  topology(
    [
      ['cam', SENSOR, 'v4l-subdev0', `Source ${sent}`],
      ['bridge', bridgeType, 'v4l-subdev1', `Sink ${taken}`, `Source ${passed}`],
      ['out', NODE, 'video0', 'Sink'],
    ],
    [
      ['cam', 0, 'bridge', 0],
      ['bridge', 1, 'out', 0],
    ],
  );

export const codecTopology = topology(
  [
    ['in', NODE, 'video3', 'Source'],
    ['core', 'Node subtype Unknown', '', 'Sink', 'Source'],
    ['out', NODE, 'video3', 'Sink'],
  ],
  [
    ['in', 0, 'core', 0],
    ['core', 1, 'out', 0],
  ],
);

export const prefixed = (text, prefixAt) =>
  text
    .split('\n')
    .map((line, row) => prefixAt(row) + line)
    .join('\n');
