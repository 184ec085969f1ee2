/**
 * Draws what a fake camera looks at, upright. `time` is in milliseconds since the stream started. `data` has three bytes
 * for each pixel, the sRGB colour of what is there, and is black at first. It is the frame's size, but on a
 * raw sensor it may be smaller.
 */
export type FakeScene = (
  time: number,
  picture: { readonly data: Uint8Array; readonly width: number; readonly height: number },
) => void;

/** The 24 patches of the ColorChecker, in sRGB, as X-Rite publishes them. The last row is grey. */
// prettier-ignore
const CHECKER = [
  [115, 82, 68], [194, 150, 130], [98, 122, 157], [87, 108, 67], [133, 128, 177], [103, 189, 170],
  [214, 126, 44], [80, 91, 166], [193, 90, 99], [94, 60, 108], [157, 188, 64], [224, 163, 46],
  [56, 61, 150], [70, 148, 73], [175, 54, 60], [231, 199, 31], [187, 86, 149], [8, 133, 161],
  [243, 243, 242], [200, 200, 200], [160, 160, 160], [122, 122, 121], [85, 85, 85], [52, 52, 52],
];

/** Six patches across and four down, which fill the view. */
export function chartOf(patches: readonly (readonly number[])[]): FakeScene {
  return (_, { data, width, height }) => {
    const columnAt = (byte: number): number => Math.floor((6 * Math.floor(byte / 3)) / width);
    const rows = [0, 1, 2, 3].map((row) =>
      Uint8Array.from({ length: 3 * width }, (_, at) => patches[6 * row + columnAt(at)]?.[at % 3] ?? 0),
    );
    for (let y = 0; y < height; y++) data.set(rows[Math.floor((4 * y) / height)] ?? [], 3 * width * y);
  };
}

export const colourChart = chartOf(CHECKER);
